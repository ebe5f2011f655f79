"""The tables that are printed after a match."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from ..text import Row, table
from .results import FORFEITS, Ending, GameResult
from .schedule import pairings
from .statistics import Sprt, Tally, elo

_RATING_HEADS = ("games", "wins", "draws", "losses", "win rate", "95%", "Elo", "95%")


def tally_of(engine: int, results: Sequence[GameResult]) -> Tally:
    return Tally.of(game.score_of(engine) for game in results if engine in game.fixture.seats)


def summarize(results: Sequence[GameResult], names: Sequence[str], sprt: Sprt | None) -> str:
    if not results:
        return "No game was finished."
    parts = [table(_pairing_rows(results, names))]
    if len(names) > 2:
        parts.append(table(_standing_rows(results, names)))
    parts.append(table(_conduct_rows(results, names)))
    notes = [_endings(results), _adjudicated(results), _repeats(results)]
    notes += [_sprt_line(sprt, tally_of(0, results))] if sprt else []
    parts.append("\n".join([*_margins(results, names), *(note for note in notes if note)]))
    return "\n\n".join(parts)


def _rating_row(title: str, tally: Tally) -> Row:
    low, high = tally.interval()
    return (
        title,
        *(tally.games, tally.wins, tally.draws, tally.losses),
        f"{tally.rate:.1%}",
        f"[{low:.1%}, {high:.1%}]",
        f"{elo(tally.rate):+.0f}",
        f"[{elo(low):+.0f}, {elo(high):+.0f}]",
    )


def _pairing_rows(results: Sequence[GameResult], names: Sequence[str]) -> list[Row]:
    rows: list[Row] = [("", *_RATING_HEADS)]
    for first, second in pairings(len(names)):
        games = [game for game in results if set(game.fixture.seats) == {first, second}]
        if games:
            rows.append(_rating_row(f"{names[first]} vs {names[second]}", tally_of(first, games)))
        for seat, seat_name in enumerate(("Black", "White")):
            if seated := [game for game in games if game.fixture.seats[seat] == first]:
                rows.append(_rating_row(f"  as {seat_name}", tally_of(first, seated)))
    return rows


def _standing_rows(results: Sequence[GameResult], names: Sequence[str]) -> list[Row]:
    tallies = [(name, tally_of(engine, results)) for engine, name in enumerate(names)]
    tallies.sort(key=lambda entry: -entry[1].rate)
    rows = [_rating_row(name, tally) for name, tally in tallies if tally.games]
    return [("against the field", *_RATING_HEADS), *rows]


def _conduct_rows(results: Sequence[GameResult], names: Sequence[str]) -> list[Row]:
    rows: list[Row] = [("", "seconds a game", "losses on time", "forfeits")]
    for engine, name in enumerate(names):
        games = [game for game in results if engine in game.fixture.seats]
        seconds = sum(game.seconds[game.fixture.seats.index(engine)] for game in games)
        lost = Counter(game.ending for game in games if game.loser == engine)
        forfeits = str(sum(lost[ending] for ending in FORFEITS))
        if causes := ", ".join(f"{ending} {lost[ending]}" for ending in FORFEITS if lost[ending]):
            forfeits += f" ({causes})"
        rows.append((name, f"{seconds / max(len(games), 1):.1f}", str(lost[Ending.TIME]), forfeits))
    return rows


def _margins(results: Sequence[GameResult], names: Sequence[str]) -> Iterator[str]:
    for first, second in pairings(len(names)):
        signs = {(first, second): 1, (second, first): -1}
        leads = [
            game.margin * signs[game.fixture.seats]
            for game in results
            if game.margin is not None and game.fixture.seats in signs
        ]
        if leads:
            pairing = f"{names[first]} vs {names[second]}"
            yield f"Mean margin of {pairing}: {fmean(leads):+.1f} (games played out: {len(leads)})"


def _endings(results: Sequence[GameResult]) -> str:
    counts = Counter(game.ending for game in results)
    return "Endings: " + ", ".join(f"{ending} {count}" for ending, count in counts.most_common())


def _adjudicated(results: Sequence[GameResult]) -> str:
    if not (count := sum(game.adjudicated for game in results)):
        return ""
    return f"Games judged by Sakiyomi's own dead stones: {count}. The engines agreed on no list."


def _repeats(results: Sequence[GameResult]) -> str:
    played_out = [game for game in results if game.ending not in (*FORFEITS, Ending.TIME)]
    repeats = len(played_out) - len({(game.fixture.seats, game.digest) for game in played_out})
    if not repeats:
        return ""
    return f"Repeated games: {repeats}. The intervals assume that games are independent."


def _sprt_line(sprt: Sprt, tally: Tally) -> str:
    lower, upper = sprt.bounds
    verdict = sprt.verdict(tally)
    return (
        f"SPRT of H0 (Elo {sprt.elo0:+g}) against H1 (Elo {sprt.elo1:+g}): "
        f"LLR {sprt.log_likelihood_ratio(tally):.2f}, bounds [{lower:.2f}, {upper:.2f}], "
        + (f"{verdict} accepted" if verdict else "undecided")
    )
