"""Drawing a paper's figures."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

COLUMNS = 3


class Panel(NamedTuple):
    """Each series has a value at each of `places`. Numbers give lines, and words give bars."""

    title: str
    axis: str  # what the places are
    places: Sequence[float] | Sequence[str]
    series: Mapping[str, Any]


def draw(title: str, panels: Sequence[Panel]) -> bytes:
    """Return a PNG. Raises ImportError without matplotlib."""
    from matplotlib.figure import Figure

    columns, rows = min(len(panels), COLUMNS), -(-len(panels) // COLUMNS)
    figure, image = Figure((1 + 5 * columns, 4 * rows), layout="constrained"), io.BytesIO()
    figure.suptitle(title)
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number, title=panel.title, xlabel=panel.axis)
        if isinstance(panel.places[0], str):
            _draw_bars(axes, panel)
        else:
            for name, values in panel.series.items():
                axes.plot(panel.places, values, marker=".", label=name)
        axes.legend(fontsize="small")
    figure.savefig(image, format="png")
    return image.getvalue()


def _draw_bars(axes: Any, panel: Panel) -> None:
    width = 0.8 / len(panel.series)
    for order, (name, values) in enumerate(panel.series.items()):
        middles = [place - 0.4 + (order + 0.5) * width for place in range(len(values))]
        axes.bar(middles, values, width, label=name)
    axes.set_xticks(range(len(panel.places)), panel.places)
