import csv
from dataclasses import replace

import pytest

from sakiyomi.engine.errors import IllegalMoveError, InputError
from sakiyomi.engine.shogi.rules.notation import parse_move
from sakiyomi.engine.shogi.rules.pieces import BLACK, WHITE
from sakiyomi.engine.shogi.rules.sfen import START, START_SFEN, parse_position, write_position
from sakiyomi.protocols.records.shogi.csa.moves import parse_board, write_board
from sakiyomi.protocols.records.shogi.csa.writer import write_game
from sakiyomi.protocols.records.shogi.read import SUFFIXES, read_games
from sakiyomi.protocols.records.shogi.record import ShogiRecord
from sakiyomi.protocols.records.sources import walk
from support.outside import shared

CSA = """V2.2
N+先手, 初段
N-後手
$EVENT:a:b
PI
+
+7776FU,T1
'** 30 -3334FU
-3334FU
T2.5
+8822UM,T0,-3122GI
+0045KA
%TORYO,T9
"""
GAME = "startpos moves 7g7f 3c3d 8h2b+ 3a2b B*4e"


def read(text):
    return list(read_games(text.encode()))


def rule_game(name):
    (game,) = read_games(shared(f"data/shogi/rule-games/{name}.csa").read_bytes())
    return game.position


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_csa(encoding, line_end):
    (game,) = read_games(CSA.replace("\n", line_end).encode(encoding))
    assert write_position(game.position) == GAME
    assert (game.black, game.white, game.headers) == ("先手, 初段", "後手", {"EVENT": "a:b"})
    assert game.seconds == (1, 2.5, 0, None, None)
    assert game.comments == ("** 30 -3334FU", "", "", "", "")
    assert (game.ending, game.winner) == ("TORYO", BLACK)


@pytest.mark.parametrize(
    ("text", "sfen"),
    [
        ("PI82HI22KA\n-", "lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1"),
        ("P-11OU00AL\nP+13TO00KI\n+", "8k/9/8+P/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1"),
    ],
)
def test_boards(text, sfen):
    (game,) = read(text)
    assert write_position(game.position) == f"sfen {sfen}"
    assert parse_board(write_board(game.position)) == game.position


@pytest.mark.parametrize("divider", ["/\n", ""])
def test_a_bad_game_does_not_end_the_file(divider):
    first, bad, last = read(divider.join([CSA, CSA.replace("+8822UM", "+8811UM"), CSA]))
    assert first == last and write_position(last.position) == GAME
    assert str(bad).startswith(f"line {24 + bool(divider)}: move 3: illegal move 8h1a+")


def test_a_game_lost_by_an_illegal_move_ends_before_it():
    (game,) = read("PI\n+\n+7776FU,T1\n-3335FU,T2\n%ILLEGAL_MOVE")
    assert (game.position.plies, game.seconds, game.winner) == (1, (1,), BLACK)


@pytest.mark.parametrize(
    "line",
    [GAME, f"position {GAME}", f'"{GAME}"', GAME.upper(), GAME.replace("startpos", START_SFEN)],
)
def test_usi_lines(line):
    first, second = read(f"# a list\n\n{line}\tb\t\t12\r\nsfen {START_SFEN} # even\n")
    assert (write_position(first.position), first.fields) == (GAME, ("b", "", "12"))
    assert (second.position, second.fields) == (START, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no shogi game"),
        ("PI\n+\n\0", "NUL bytes"),
        ("startpos moves 7g7f x", "line 1: move 2: invalid move 'x'"),
        pytest.param("startpos" + " x" * 60_000, "line 1: longer than the limit", id="long"),
        ("V2\nPI", "line 2: the game stops before its side to move"),
        ("V2\n+\n+7776FU", "line 2: the board is missing"),
        ("PI55HI\n-", "line 1: there is no HI on 55"),
        ("PI\nP+00HI\n+", "line 3: too many pieces"),
        ("PI\nP+77FU\n+", "line 2: two pieces are on 77"),
        ("PI\nP+00OU\n+", "line 2: OU can't be in hand"),
        ("P1-OU * *\n+", "line 1: rank 1 has 3 squares"),
        ("P1-OU * * * * * * * *\n+", "line 2: the board lacks its line P2"),
        ("PI\n+\n-3334FU", "line 3: move 1: illegal move -3334FU: Black is to move"),
        ("PI\n+\n+7776KI", "line 3: move 1: illegal move +7776KI: no such piece is on 77"),
        ("PI\n+\n+0055OU", "can't be dropped"),
        ("PI\n+\n+7776XX", "line 3: move 1: unknown piece 'XX'"),
        ("PI\n+\n+777", "line 3: move 1: invalid move '+777'"),
        ("PI\n+\n%TORYO\n+7776FU", "line 4: move 1: '+7776FU' comes after the end"),
        ("PI\n+\nT\x1b", r"line 3: expected a CSA statement, not 'T\x1b'"),
    ],
)
def test_errors_name_their_place(text, message):
    (error,) = read(text)
    assert isinstance(error, InputError) and message in str(error)


@pytest.mark.parametrize("ending", ["TORYO", ""])
def test_a_written_game_reads_back(ending):
    game = replace(read(CSA)[0], black="先手", comment="one\ntwo", ending=ending)
    (again,) = read(write_game(game))
    assert again == game and write_position(again.position) == GAME


def test_text_stays_text():
    text = "a,%TORYO\r-3334FU\n/\x00"
    position = parse_position("startpos moves 7g7f")
    record = ShogiRecord(position, text, text, comments=(text,), comment=text, headers={text: text})
    (game,) = read(write_game(record))
    assert (game.position, game.ending, game.black) == (position, "", "a;%TORYO -3334FU /")
    assert game.comments == ("a,%TORYO\n-3334FU\n/",)


def test_records_as_users_save_them():
    folder = shared("data/shogi/record-forms")
    rows = csv.DictReader((folder / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    lines = {row["file"]: row["main_line"] for row in rows}
    games = {name: next(read_games((folder / name).read_bytes())) for name in lines}
    assert "line 566: move 281: illegal move 5i6i" in games.pop("shogigui-analysis.kifu").foul
    assert len(games) == 17
    for name, game in games.items():
        assert write_position(game.position) == lines[name]


def test_tournament_games():
    files = walk([shared("data/shogi/games-gps-tournaments.tar.xz")], SUFFIXES)
    games = [game for _, data in files for game in read_games(data)]
    assert [type(game) for game in games] == [ShogiRecord] * 120


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("oute_sennichite", (WHITE, "perpetual check")),
        ("oute_sennichite2", (BLACK, "perpetual check")),
        ("oute_sennichite3", (WHITE, "perpetual check")),
        ("not_sennichite", None),
        ("max_moves_draw", None),
        ("jishogi_kachi", None),
    ],
)
def test_real_endings(name, outcome):
    end, *earlier = rule_game(name).history()
    assert end.outcome() == outcome and not any(position.outcome() for position in earlier)
    assert end.can_declare() == (name == "jishogi_kachi")


def test_real_pawn_drops():
    with pytest.raises(IllegalMoveError, match="a dropped pawn may not mate"):
        rule_game("uchifuzume").play(parse_move("P*6d"))
    assert rule_game("not_uchifuzume").play(parse_move("P*9b")).outcome() is None
