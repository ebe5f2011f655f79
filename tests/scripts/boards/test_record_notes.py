"""A second review replaces the first, and ShogiHome finds its figures in a shogi record."""

import pytest

from sakiyomi.protocols.records.notes import Note
from sakiyomi.scripts.boards.records.read import parse_record
from support.records import CSA, KIF, RECORDS

# As version 1 wrote them, with a comment and a variation by somebody else added since.
VERSION_1 = {
    "sgf": "(;SZ[9];B[ee]C[Sakiyomi: Black 60%.]SBKV[60.20](;W[aa]C[theirs\n\n"
    "Sakiyomi: Black 90%.\n"
    "Blunder: White went from 40% to 10%.\nBetter: C7 G3\nlater]SBKV[90.00])"
    "(;W[cc];B[gg])(;W[ab]))",
    "kif": "1 ７六歩(77)\n*Sakiyomi: Black 52% (+48).\n2 １二香(11)+\n*theirs\n"
    "*Sakiyomi: Black 70% (+500).\n*Mistake: White went from 48% to 30%.\n"
    "*Better: △３四歩 ▲２二角成 △同銀\n*later\n\n変化：2手\n   2 ３四歩(33)\n   3 ２二角成(88)\n"
    "   4 同　銀(31)\n\n変化：2手\n   2 ９四歩(93)\n",
    "csa": "PI\n+\n+7776FU\n'** 12 theirs\n'*Sakiyomi: Black 30% (-500).\n"
    "'*Mistake: Black went from 50% to 30%.\n'*Better: 2g2f 8c8d\n'*+2726FU -8384FU\n'*later\n",
    "ggf": "(;GM[Othello]CO[theirs | 1. Sakiyomi: Black 30% (-3.3). Mistake: Black went from 50% to"
    " 30%. Better: d3 c5 later]B[F5/-3.33]W[d6/7.77/0.1]B[c3/-3.33/2];)",
    "txt": "f5d6\n# 1. Sakiyomi: Black 30% (-3).\n# Mistake: Black went from 50% to 30%.\n"
    "# Better: d3 c5\n# theirs, later\n",
}


def reviewed(data, choice, score=120.0):
    """Make every other move a turning point, whose better line is the `choice`th legal move."""
    game, notes = parse_record(data), []
    for number, (board, after) in enumerate(zip(game.boards, game.boards[1:], strict=False)):
        comment, better = f"Sakiyomi: Black {50 + choice}%.", ()
        if number % 2 == choice % 2:
            better = (board.legal_moves()[choice],)
            line = board.line_text(better, plain=game.suffix not in (".kif", ".ki2"))
            comment += f"\nMistake: Black went from 9% to 1%.\nBetter: {line}"
        line = tuple(after.legal_moves()[:1])
        notes.append(Note(comment, (50 + choice) / 100, score + choice, better, line))
    return game.annotate(notes)


@pytest.mark.parametrize("name", RECORDS)
def test_a_second_review_leaves_nothing_of_the_first(name):
    data = RECORDS[name][0]
    twice, once = reviewed(reviewed(data, 0), 1), reviewed(data, 1)
    assert b"".join(twice.split()) == b"".join(once.split())


@pytest.mark.parametrize(
    ("name", "kept", "gone"),
    [
        ("sgf", ["W[ab]"], ["60", "90", "W[cc]"]),
        ("kif", ["９四歩(93)"], ["48", "３四歩(33)", "同　銀"]),
        ("csa", ["'** 12 "], ["30%", "-8384FU"]),
        ("ggf", ["d6/7.77/0.1", "c3/121.00/2"], ["30%", "3.33"]),
        ("txt", [], ["30%", "c5"]),
    ],
)
def test_the_notes_of_version_1_go_and_everyone_elses_stay(name, kept, gone):
    written = reviewed(VERSION_1[name].encode(), 1).decode()
    assert [text for text in ("theirs", "later", *kept) if text not in written] == []
    assert [text for text in gone if text in written] == []


def test_a_variation_that_somebody_has_added_to_stays():
    for name, old, new in (("sgf", "B[gg]", "B[gg]C[nice]"), ("kif", "銀(31)", "銀(31)\n*nice")):
        assert b"nice" in reviewed(VERSION_1[name].replace(old, new).encode(), 1)


def test_shogihomes_comments():
    assert "\n*#評価値=120\n*#読み筋=△" in reviewed(KIF.encode(), 0).decode()
    assert "\n*#詰み=後手勝ち\n" in reviewed(KIF.encode(), 0, -30_000).decode()
    assert b"\n'** 120 -" in reviewed(CSA.encode(), 0)


def test_a_best_line_that_begins_with_a_recapture_names_its_square():
    game = parse_record(KIF.encode())
    notes = [Note("Sakiyomi: Black 50%.", 0.5, 0, line=(move,)) for move in game.moves[1:]]
    written = game.annotate([*notes, Note("Sakiyomi: Black 50%.", 0.5, 0)]).decode()
    assert "*#読み筋=△２二銀\n" in written
