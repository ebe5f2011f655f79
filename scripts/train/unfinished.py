"""Keeping the weights of an interrupted training that has no checkpoint."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from ...protocols.outputs import Output, unused_name
from ...weights import Weights
from ..cli.command import INTERRUPTED


@contextmanager
def writing_weights(
    output: Output, weights: Callable[[], Weights | None]
) -> Iterator[Callable[[], object]]:
    """Write `weights()` when the block ends or is interrupted, or calls the function given to it.

    Unfinished weights never replace a file: they go beside it. None means nothing is learned yet.
    """
    path, spare = output.path, output
    if path.exists():
        spare = Output(unused_name(path.with_stem(f"{path.stem}-unfinished")))

    def write(to: Output = spare) -> object:
        return (so_far := weights()) and to.write(so_far.to_bytes())

    try:
        yield write
    except KeyboardInterrupt:
        kept = f"The unfinished weights are in {spare}." if write() else "Nothing was learned yet."
        click.echo(f"Interrupted. {kept}", err=True)
        raise SystemExit(INTERRUPTED) from None
    write(output)
    if spare is not output:
        spare.remove()
