"""How the trainings of the paper on UCT balancing went: its figures 2 to 10, and its table 2."""

from collections.abc import Mapping

import click
import numpy as np

from ....engine.learning.balancing import Balancing
from ...cli.console import print_table
from ..experiment import Experiment
from ..plots import Panel

# The log weights of features 1 to 6, at each method's best iteration.
TABLE_2 = {
    "SB": (2.94, 4.61, 1.56, 2.17, -2.71, 2.51),
    "UCTB-1": (0.34, 4.26, 1.74, 4.26, -1.77, 0.61),
    "UCTB-3": (0.59, 4.65, 1.71, 4.00, -1.20, 0.94),
    "UCTB-5": (1.07, 4.74, 1.52, 4.31, -1.40, 1.76),
    "UCTB-10": (1.84, 5.04, 1.96, 3.46, -1.31, 3.63),
    "UCTB-30": (2.66, 4.91, 1.97, 2.23, -1.92, 3.23),
}
FEATURES = range(1, 7)

Runs = Mapping[str, Balancing]


def show(experiment: Experiment, runs: Runs, iterations: int) -> None:
    shown = np.unique(np.linspace(0, iterations, 7).round().astype(int))
    norms = {name: np.abs(run.history).sum(axis=1) for name, run in runs.items()}
    rows = [
        [
            name,
            *(f"{error:.3f}" for error in run.errors[shown, 1]),
            f"{run.errors[0, 0]:.3f} to {run.errors[-1, 0]:.3f}",
        ]
        for name, run in runs.items()
    ]
    title = "Figures 2 and 3: each method's own test error by iteration, of which 0 is uniform"
    print_table(title, ["method", *shown, "in training"], rows)
    click.echo("In the paper every error falls, but UCTB-30's soon levels off on the test set.")
    rows = [[name, *(f"{norm:.0f}" for norm in each[shown])] for name, each in norms.items()]
    print_table("Figure 4: the weights' L1 norm by iteration", ["method", *shown], rows)
    click.echo("In the paper it grows throughout, at last in a straight line.")
    title = "Table 2: the log weights of features 1 to 6; the paper's in brackets"
    print_table(title, ["method", *FEATURES], [_weights_row(*each) for each in runs.items()])
    _plot(experiment, runs, norms, range(iterations + 1))


def _weights_row(name: str, run: Balancing) -> list[str]:
    theirs = [f" ({each:5.2f})" for each in TABLE_2[name]] if name in TABLE_2 else [" " * 8] * 6
    return [name, *(f"{ours:.2f}{each}" for ours, each in zip(run.weights, theirs, strict=False))]


def _plot(experiment: Experiment, runs: Runs, norms: Mapping[str, object], steps: range) -> None:
    figures = {
        "Figure 2: test error": {name: run.errors[:, 1] for name, run in runs.items()},
        "Figure 3: training error": {name: run.errors[:, 0] for name, run in runs.items()},
        "Figure 4: L1 norm": norms,
    }
    panels = [Panel(title, "iteration", steps, series) for title, series in figures.items()]
    experiment.plot("go-balancing-errors", "Balancing, from uniform playouts", panels)
    panels = [
        Panel(name, "iteration", steps, {f"feature {n}": run.history[:, n - 1] for n in FEATURES})
        for name, run in runs.items()
    ]
    experiment.plot("go-balancing-weights", "Figures 5 to 10: the log weights", panels)
