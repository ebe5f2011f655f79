"""The options that training commands share, and how one is started."""

import shlex
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError
from ...protocols.loading import notice_of_compiling
from ...protocols.outputs import Output
from ..cli.command import Count, Number
from ..cli.options import force_option, options_of

HELD_OUT = 0.05

threads_option = click.option("--threads", type=Count(1, 256), help="Unset, one for each core.")
seed_option = click.option(
    "--seed", type=Count(0, 2**64 - 1), default=0, help="Chooses the positions."
)


def output_option(default: str, what: str = "weights") -> Callable[[Any], Any]:
    file = click.Path(dir_okay=False, path_type=Path)
    text = f"The {what} file to write."
    return options_of(
        click.option("--output", "-o", type=file, default=default, help=text), force_option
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


def starting(files: tuple[Path, ...], output: Path) -> AbstractContextManager[object]:
    if output.exists() and any(map(output.samefile, files)):
        raise InputError(f"--output would overwrite {output}, which is to be trained on")
    return notice_of_compiling()


def start(training: Any, files: tuple[Path, ...], path: Path, force: bool) -> None:
    """Run a training that writes weights. One method's weights are no earlier output of another."""
    method = click.get_current_context().command_path.split()[-3:]
    with starting(files, path):
        output = Output(path, " ".join(method), force)
        training.run(files, output, shlex.join(["sakiyomi", *sys.argv[1:]]))
    if output.path != path:
        raise SystemExit(1)  # a script must not go on to use `path`
