"""`sakiyomi train go label`. The file of labels is its own checkpoint."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from ....engine.errors import InputError
from ....engine.go.evaluation.tables import uniform_playouts
from ....engine.go.playout_player import PlayoutPlayer
from ....engine.go.rules.situation import Situation
from ....engine.go.training import teacher_positions
from ....engine.go.training.examples import Example, Replayer
from ....engine.search.budget import Budget
from ....protocols.gtp.fuego import FuegoTeacher
from ....protocols.outputs import Output
from ....protocols.records.go.examples import read_examples
from ....protocols.records.go.labels import Label, label_line, read_labels, write_labels
from ...cli.command import INTERRUPTED
from ...cli.options import load_game
from ..checkpoint import Interrupts, differences
from ..run import Training, collect_games
from .games import digest_of_games

SAVE_SECONDS = 5.0


def _player(uniform: bool = False, **options: Any) -> PlayoutPlayer:
    weights, settings = load_game("go", threads=1, **options)
    if uniform:
        weights = {**weights, **{f"policy.{n}": each for n, each in uniform_playouts().items()}}
    return PlayoutPlayer(weights, settings)


def _content(conditions: dict[str, Any], lines: dict[int, str]) -> bytes:
    return write_labels(conditions, (lines[number] for number in sorted(lines)))


def _resumed(path: Path, force: bool) -> tuple[Output, dict[str, Any], dict[int, str]]:
    """Return the output with its conditions and labels, unless rewriting it would lose anything."""
    try:
        conditions, labels = read_labels(path)
    except InputError as error:
        if not force and path.exists() and path.stat().st_size:
            raise InputError(f"{error}; give --force or another --output") from error
        return Output(path, force=force), {}, {}
    lines = {label.number: label_line(label) for label in labels}
    return Output(path, force=force, resumed=_content(conditions, lines)), conditions, lines


class _OwnTeacher:
    name = "Sakiyomi"

    def __init__(self, playouts: int) -> None:
        self.player, self._budget = _player(preset="playouts", memory=128), Budget(playouts)
        self._closed = threading.Event()

    def value(self, situation: Situation) -> float:
        return self.player.analyze(situation, self._budget, self._closed.is_set)[0].value

    def close(self) -> None:
        self._closed.set()


@dataclass
class Labelling(Training):
    positions: int
    playouts: int
    teacher: str | None
    timeout: float
    size: int
    komi: float
    game_playouts: int
    seed: int

    def run(self, files: Sequence[Path], path: Path, force: bool = False) -> None:
        output, theirs, lines = _resumed(path, force)
        games = collect_games(read_examples(files, Replayer())) if files else []
        if files and not games:
            raise InputError("there are no games to take positions from")
        with ExitStack() as stack:
            threads = range(min(self.thread_count, self.positions))
            teachers = [stack.enter_context(closing(self._teacher())) for _ in threads]
            conditions = self.flags("positions", "teacher", "timeout")
            conditions |= {"--teacher": teachers[0].name, "games": digest_of_games(games)}
            found = differences(theirs, conditions) if theirs else "other conditions"
            if lines and found:
                if not force:
                    raise InputError(
                        f"{output}: it was made with {found}; give --force or another --output"
                    )
                lines.clear()

            def save() -> None:
                output.write(_content(conditions, lines))

            try:
                self._label_all([self._labeller(each, games) for each in teachers], lines, save)
            except InputError as error:
                kept = f"{len(lines):,} labels are kept in {output}; the same command goes on"
                raise InputError(f"{error}. {kept}" if lines else str(error)) from error
        click.echo(f"{output} has {len(lines):,} positions, labelled by {teachers[0].name}.")
        if output.path != path:
            raise SystemExit(1)

    def _teacher(self) -> Any:
        if self.teacher is None:
            return _OwnTeacher(self.playouts)
        return FuegoTeacher(self.teacher, self.playouts, self.timeout)

    def _labeller(self, teacher: Any, games: Sequence[Example]) -> Callable[[int], Label]:
        """Return one thread's function from a number to its label."""
        # The paper's games are between players with uniform playouts.
        player = None if games else _player(uniform=True, preset="uct-balancing", memory=32)
        order = np.random.default_rng(self.seed).permutation(len(games))

        def label(number: int) -> Label:
            rng = np.random.default_rng([self.seed, number])
            for each in filter(None, (player, getattr(teacher, "player", None))):
                each.reseed(int(rng.integers(2**63)))
            if player:
                game = number
                position = teacher_positions.from_self_play(
                    player, self.size, self.komi, self.game_playouts, rng
                )
            else:
                game = int(order[number % len(games)])
                position = teacher_positions.from_record(games[game], rng)
            situation = Situation(position, self.komi, teacher_positions.TEACHER_RULES)
            return Label(number, game, situation, round(teacher.value(situation), 5))

        return label

    def _label_all(
        self,
        labellers: Sequence[Callable[[int], Label]],
        lines: dict[int, str],
        save: Callable[[], None],
    ) -> None:
        wanted = [number for number in range(self.positions) if number not in lines]
        saved_at, saved_count = time.monotonic(), len(lines)
        bar = tqdm(desc="Labelling", total=self.positions, initial=self.positions - len(wanted))
        pool = ThreadPoolExecutor(len(labellers))
        with bar, Interrupts() as interrupts:
            try:
                for made in _labels_made(pool, labellers, wanted):
                    lines |= {label.number: label_line(label) for label in made}
                    bar.update(len(made))
                    if interrupts.noted_at:
                        click.echo("\nInterrupted. The same command goes on.", err=True)
                        raise SystemExit(INTERRUPTED)
                    if len(lines) > saved_count and time.monotonic() - saved_at > SAVE_SECONDS:
                        save()
                        saved_at, saved_count = time.monotonic(), len(lines)
            finally:
                pool.shutdown(wait=False)  # a stalled teacher is ended by closing it
                if len(lines) > saved_count:
                    save()


def _labels_made(
    pool: ThreadPoolExecutor, labellers: Sequence[Callable[[int], Label]], numbers: Sequence[int]
) -> Iterator[list[Label]]:
    """Yield the new labels at least once a second, even if a teacher has stalled."""
    for at in range(0, len(numbers), len(labellers)):
        turn = zip(labellers, numbers[at : at + len(labellers)], strict=False)
        futures = pending = {pool.submit(*each) for each in turn}
        while pending:
            done, pending = wait(pending, timeout=1)
            # One teacher's failure must not lose the others' labels.
            yield [each.result() for each in done if not each.exception()]
        for each in futures:
            each.result()
