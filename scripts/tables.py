"""Printing a table."""

from collections.abc import Iterable, Sequence

import click


def print_table(title: str, heads: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """The first column is set to the left, and the rest to the right."""
    lines = [[str(cell) for cell in row] for row in (heads, *rows)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    click.echo(f"\n{title}")
    for name, *cells in lines:
        click.echo("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip())
