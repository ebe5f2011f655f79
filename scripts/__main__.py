"""`python -m sakiyomi.scripts`, for starting the command where it is not on PATH."""

from .main import main

main(prog_name="sakiyomi")
