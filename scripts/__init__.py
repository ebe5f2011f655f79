"""The commands and the Python API. A command that is more than a call is a package."""
