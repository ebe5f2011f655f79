"""The options that training commands share, and how one is started."""

import shlex
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..engine.errors import InputError
from .numbers import Count, Number
from .options import options_of

HELD_OUT = 0.05

threads_option = click.option("--threads", type=Count(1, 256), help="Unset, one for each core.")
seed_option = click.option(
    "--seed", type=Count(0, 2**64 - 1), default=0, help="Chooses the positions."
)


def output_option(default: str, what: str = "weights") -> Callable[[Any], Any]:
    file = click.Path(dir_okay=False, path_type=Path)
    return click.option(
        "--output", "-o", type=file, default=default, help=f"The {what} file to write."
    )


def common_options(
    default_output: str,
    needs_files: bool = True,
    has_threads: bool = True,
    held_out: float = HELD_OUT,
) -> Callable[[Any], Any]:
    return options_of(
        click.argument(
            "files", nargs=-1, required=needs_files, type=click.Path(True, path_type=Path)
        ),
        output_option(default_output),
        click.option(
            "--held-out",
            type=Number(0, 1, min_open=True, max_open=True),
            default=held_out,
            help="The share of the games that is only measured on.",
        ),
        *[threads_option] * has_threads,
    )


def _is_data(output: Path, files: tuple[Path, ...]) -> bool:
    """Tell a record in a folder that is to be trained on, or a teacher's labels."""
    if not output.is_file() or output.suffix.lower() == ".npz":
        return False
    with output.open("rb") as stream:
        is_labels = stream.read(20).startswith(b'{"format"')
    is_inside = any(output.resolve().is_relative_to(file.resolve()) for file in files)
    return is_labels or (is_inside and not zipfile.is_zipfile(output))


def start(
    training: Any, files: tuple[Path, ...], output: Path, writes_weights: bool = True
) -> None:
    from ..engine.native.files import check_writable
    from ..engine.native.kernel import when_compiling

    if output.exists() and any(map(output.samefile, files)):
        raise InputError(f"--output would overwrite {output}, which is to be trained on")
    if writes_weights and _is_data(output, files):
        raise InputError(f"--output would overwrite {output}, which holds games or labels")
    check_writable(output)
    with when_compiling(lambda: click.echo("Compiling as it goes, the first time only.", err=True)):
        training.run(files, output, shlex.join(["sakiyomi", *sys.argv[1:]]))
