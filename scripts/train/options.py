"""The options that training commands share, and how one is started."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError
from ...protocols.loading import notice_of_compiling
from ..cli.command import FILE, Count, Number
from ..cli.options import force_option, options_of

HELD_OUT = 0.05

threads_option = click.option("--threads", type=Count(1, 256), help="Unset, one for each core.")
seed_option = click.option(
    "--seed", type=Count(0, 2**64 - 1), default=0, help="Chooses the positions."
)
adam_option = click.option(
    "--rate", type=Number(0, 1, min_open=True), default=0.002, help="Adam's, at its peak."
)


def output_option(default: str, what: str = "weights") -> Callable[[Any], Any]:
    text = f"The {what} file to write."
    return options_of(
        click.option("--output", "-o", type=FILE, default=default, help=text), force_option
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


def start(
    method: Any, output: Path, force: bool, files: Sequence[Path] = (), **options: Any
) -> None:
    """Run a subclass of `run.Training`, given all of its command's options."""
    if output.exists() and any(map(output.samefile, files)):
        raise InputError(f"--output would overwrite {output}, which is to be trained on")
    with notice_of_compiling():
        method(**options).run(files, output, force)
