"""The forms in which servers and other programs write records, and the values that they hold."""

import json
import random
import re
import zipfile

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.rules.points import BLACK, vertex
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.shogi.rules.sfen import write_sfen
from sakiyomi.protocols.records.go import read as go
from sakiyomi.protocols.records.notes import Note
from sakiyomi.protocols.records.othello import read as othello
from sakiyomi.protocols.records.shogi import read as shogi
from sakiyomi.protocols.records.shogi.csa.moves import write_move
from sakiyomi.protocols.records.sources import walk_games
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.records.read import parse_record, read_record
from sakiyomi.scripts.boards.shogi import ShogiBoard
from support.outside import shared
from support.records import BOARD, GIB, JKF, NGF, PGN, TEXTS, UGF, names_of

OPENING = "1 ７六歩(77)\n2 ３四歩(33)\n3 ２二角成(88)\n"
FOUL = "1 ７六歩(77)\n2 ５四歩(53)\n3 ３三角成(88)\n4 ８四歩(83)\n"
ROWS = [" ".join(BOARD[at : at + 8]) for at in range(0, 64, 8)]


def read(text):
    return parse_record(text.encode())


def discs(board):
    return "".join("-XO"[cell] for cell in board.cells())


def test_the_cases_that_users_reported():
    folder = shared("data/cases")
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        game = read_record(folder / name)
        if expected.pop("final_score", None):
            assert game.boards[0].situation.rules.scoring == "territory"
        values = {
            "komi": lambda game: game.boards[0].situation.komi,
            "moves": lambda game: names_of(game).lower(),
            "players": lambda game: list(game.players),
            "result": lambda game: game.result[: len("Black wins")],
            "start": lambda game: write_sfen(game.boards[0].position),
            "last_board": lambda game: discs(game.boards[-1]),
        }
        assert {key: values[key](game) for key in expected} == expected, name


@pytest.mark.parametrize(
    ("text", "komi", "stones", "result"),
    [
        (GIB, 0.5, {"D4", "D16", "Q16"}, "W+3.5"),
        (re.sub("GAMEINFOMAIN=.*3", "GAMETAG=S1,G65,W7,Z0", GIB), 6.5, {"D4", "D16", "Q16"}, "B+T"),
        (NGF, 6.5, set(), "W+T"),
        (NGF.replace("Black loses on time!", "흑 3집반 승"), 6.5, set(), "B+3.5"),
        (NGF.replace("www.example.com\n0\n0\n6", "\n2\n0\n0"), 0, {"C3", "G7"}, "W+T"),
        (UGF, 0.5, {"A2", "G7"}, "B+2.5"),
        (UGF.replace("IGS", "JPN").replace("B,2.50", "W,C"), 0.5, {"A8", "G3"}, "W+R"),
    ],
)
def test_go_servers_and_their_sgf(text, komi, stones, result):
    original = read(text)
    for game in (original, parse_record(original.annotate([]))):
        start = game.boards[0].situation
        assert (start.komi, game.result, game.players) == (komi, result, ("kuro", "shiro"))
        assert set(map(vertex, start.position.stones(BLACK))) == stones
        assert (start.position.handicap, start.rules) == (len(stones), RULES["japanese"])


@pytest.mark.parametrize(
    ("properties", "komi", "is_corrected"),
    [
        ("AP[GNU Go:3.8]AP[foxwq]KM[50]HA[2]", 0.5, True),
        ("AP[foxwq]KM[0]RU[Japanese]", 6.5, True),
        ("AP[foxwq]KM[0]RU[Chinese]", 7.5, True),
        ("AP[foxwq]KM[0]HA[1]", 0.5, True),
        ("AP[foxwq]KM[225]", 4.5, True),
        ("AP[foxwq]KM[-650]", -6.5, True),
        ("AP[foxwq]KM[6.5]", 6.5, False),
        ("KM[375]", 7.5, True),
        ("KM[8]RU[Ing]", 7.5, True),
        ("KM[0]", 0, False),
        ("KO[黒5目半]", 5.5, False),
        ("KO[コミ六目半]", 6.5, False),
        ("KO[白半目]", -0.5, False),
        ("KO[なし]", 0, False),
    ],
)
def test_komi_and_its_notice(properties, komi, is_corrected):
    game = read(f"(;{properties};B[aa])")
    assert game.boards[0].situation.komi == komi
    assert any(f"Komi is {komi:g}, corrected" in said for said in game.notices) == is_corrected


def test_ngf_with_gi_before_each_line_of_its_heading():
    heading = ("十段战", "shiro 初段", "kuro 五段", "", "", "2006-9-5", 9, 0, 0, 6, 2)
    game = read("".join(f"GI{line}\n" for line in heading) + "PMABBFFFF\nPMACWBCCB\nGI1\n")
    assert (names_of(game), game.players) == ("E5 A8", ("kuro", "shiro"))
    assert game.boards[0].situation.komi == 6.5


def test_go_is_read_up_to_an_illegal_move():
    game = read("(;SZ[9];B[aa];W[bb];W[aa];B[cc])")
    assert (names_of(game), game.boards[-1].seat) == ("A9 B8", 1)
    assert "move 3: illegal move white A9" in game.foul


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (OPENING + "*時間切れにて終局", "Black wins on time"),
        (OPENING + "*接続切れにて終局", "Black wins by a lost connection"),
        (OPENING + "*反則手にて終局", "White wins by a foul"),
        (FOUL + "*反則手にて終局", "Black wins by a foul"),
        (OPENING + "*千日手にて終局", "Repetition"),
        (OPENING + "*時間切れにて終局\n4 同銀　(31)", ""),
        (OPENING + "4 トライ", "Black wins by the try rule"),
        (OPENING + "4 不戦勝", "White wins by default"),
        (OPENING + "4 投了\nまで3手で先手の勝ち", "Black wins by resignation"),
        (OPENING + "まで3手で後手の勝ち", "White wins"),
        (OPENING + "まで3手で時間切れにより後手の勝ち", "White wins on time"),
        (OPENING + "まで3手で先手の反則負け", "White wins by a foul"),
    ],
)
def test_kif_endings(text, result):
    assert read(text).result == result


@pytest.mark.parametrize(
    ("heading", "white", "hands"),
    [
        ("手合割：九枚落ち", "4kg3/9/ppppppppp", "-"),
        ("手合割：歩三兵", "4k4/9/9", "3p"),
        ("手合割：トンボ＋桂香", "ln2k2nl/1r5b1/ppppppppp", "-"),
        ("手合割：太閤将棋", "lnsgkgsnl/1r5b1/p1ppppppp", "-"),
        ("手合割：四枚得", "1nsgkgsn1/9/ppppppppp", "RB2L"),
        ("手合割：三枚落ち", "lnsgkgsn1/9/ppppppppp", "-"),
        ("場所：https://lishogi.org/x\n手合割：三枚落ち", "1nsgkgsnl/9/ppppppppp", "-"),
    ],
)
def test_handicaps_by_name(heading, white, hands):
    start = read(f"{heading}\n1 ５二玉(51)").boards[0].position
    assert write_sfen(start) == f"{white}/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w {hands} 1"


def test_jkf_becomes_kif_with_its_forks_and_its_board():
    game = read(JKF)
    written = game.annotate([Note("note 1", 0.5, None)] * 6).decode()
    assert "変化：2手\n   2 ８四歩(83)\n*居飛車" in written and "( 1:05/00:01:05)\n*角道" in written
    board = [[{} for _ in range(9)] for _ in range(9)]
    board[4][0], board[1][2] = {"color": 1, "kind": "OU"}, {"color": 0, "kind": "TO"}
    data = {"color": 1, "board": board, "hands": [{"FU": 12, "KI": 0}, {"HI": 1}]}
    game = read(json.dumps({"initial": {"preset": "OTHER", "data": data}, "moves": [{}]}))
    for each in (game, parse_record(game.annotate([]))):
        assert write_sfen(each.boards[0].position) == "4k4/9/7+P1/9/9/9/9/9/9 w 12Pr 1"


@pytest.mark.parametrize(
    ("text", "moves"),
    [
        (f"{BOARD} X", ""),
        (f"{BOARD} X; F5:+2; D3:-4;\n{BOARD} O;", ""),
        (f"{BOARD} X f5d6", "f5 d6"),
        (f"setboard {BOARD}*;f5\nd6", "f5 d6"),
        (f"{BOARD} Black to move\nA study\nMoves: 1. f5 d6 *", "f5 d6"),
        ("\n".join(ROWS) + "\nX\nf5", "f5"),
        (
            "  A B C D E F G H\n"
            + "".join(f"{n} {row} {n}\n" for n, row in enumerate(ROWS, 1))
            + "  A B C D E F G H\nBlack to move\nf5",
            "f5",
        ),
        (f'[Event "x"]\n\n{BOARD} X\n1. f5', "f5"),
        (PGN, "f5 d6 c3 d3 c4"),
        (TEXTS["edax"][0], "f5 d6 c3 d3 c4"),
    ],
)
def test_an_othello_start_is_kept(text, moves):
    game = read(text)
    assert (discs(game.boards[0]), names_of(game)) == (BOARD, moves)
    again = parse_record(game.annotate([Note("note 1", 0.5, 1.0)] * len(game.moves)))
    assert discs(again.boards[0]) == BOARD


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(;RU[Sunjang];B[aa])", "unknown rules 'Sunjang'"),
        (UGF.replace("JPN", "XYZ"), "unknown rules 'XYZ'"),
        (GIB.replace("16 15", "19 15"), "line 10: the move is off the 19x19 board"),
        (GIB.replace("16 15", "16"), "line 10: move 1: invalid move"),
        (GIB.replace("\\GE", ""), "truncated"),
        (GIB.replace("SKI 0 3\n", "SKI 0 3\n" * 20_000), "longer than the limit"),
        (NGF.replace("BFFFF", "BZZZZ"), "line 13: move 1: the move is off the 9x9 board"),
        (NGF[NGF.index("PM") :], "line 1: the moves lack NGF's heading"),
        (UGF.replace("EC,W1", "EC,X1"), "line 13: move 1: invalid move"),
        ("手合割：安南将棋\n1 ７六歩(77)", "line 1: '安南将棋' has other rules"),
        ("手合割：百枚落ち\n1 ７六歩(77)", "'百枚落ち' does not describe it"),
        (JKF.replace("HIRATE", "11"), "initial: unknown preset '11'"),
        (JKF.replace('"x": 3', '"x": "3"'), 'move 2: "x" must be a whole number'),
        (JKF[:-20], "line 11, column"),
        ('{"moves":' + "[" * 100_000, "nested too deeply"),
        (PGN.replace("p7", "k7"), "game 1 at line 1: FEN '8/8/8/3pP3"),
        (PGN.replace('FEN "', 'Variant "'), "unsupported variant"),
        (PGN.replace("c3!", "a8"), "game 1 at line 1: move 3: illegal move a8"),
        ("(;GM[2]SZ[10];B[aa])", "SZ is '10'"),
        ("(;GM[2];B[fe];AB[aa])", "setup before move 2: AB changes the board"),
        (f"{BOARD[1:]} X\nf5d6", "line 1: the board has 64 marks"),
        (f"{BOARD.replace('-', '?', 1)} X\nf5d6", "line 1: the board has"),
        ("\n".join(ROWS) + "\nf5d6", "line 1: the board has 64 marks"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize(
    ("tag", "result"), [("30-34", "White wins by 4"), ("1/2-1/2", "Drawn"), ("*", "White wins")]
)
def test_pgn_results_and_names(tag, result):
    game = read(PGN.replace("30-34", tag))
    assert (game.result, game.players) == (result, ("kuro", "shiro"))


def test_archives_give_training_the_new_formats(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "all.zip", "w") as archive:
        for name in ("gib", "ngf", "ugf", "jkf", "pgn"):
            archive.writestr(f"a.{name}", TEXTS[name][0])
        archive.writestr("a.obf", f"{BOARD} X; F5:+0;\n{BOARD} X\nf5d6\nf5\n")

    def games(reader, read):
        return [game for *_, game in walk_games([path], reader.SUFFIXES, read)]

    assert [len(game.moves) for game in games(go, go.read_games)] == [3, 3, 2]
    assert [game.position.plies for game in games(shogi, shogi.read_games)] == [6]
    lists = games(othello, othello.read_move_lists)
    assert [(at.empties, len(moves)) for at, moves in lists] == [(59, 5), (59, 0), (59, 2), (60, 1)]


def random_game(board, seed, length):
    rng, plies = random.Random(seed), []
    while len(plies) < length and (moves := board.legal_moves()) and not board.is_over():
        plies.append((board, move := rng.choice(moves)))
        board = board.play(move)
    return plies


@pytest.mark.parametrize("seed", range(3))
def test_random_games_read_back(seed):
    plies = random_game(GoBoard.start(19, 6.5, 0, "japanese"), seed, 40)
    gib, ngf, ugf = (
        "\\GS\n",
        NGF[: NGF.index("PM")].replace("\n9\n", "\n19\n"),
        "[Header]\n[Data]\n",
    )
    for number, (board, move) in enumerate(plies, 1):
        cell, side = board.path(move)[1], "BW"[board.seat]
        y, x = (-1, -1) if cell is None else divmod(cell, 19)
        gib += f"SKI 0 {number}\n" if x < 0 else f"STO 0 {number} {board.seat + 1} {x} {y}\n"
        ngf += f"PMAA{side}{chr(66 + x)}{chr(66 + y)}AA\n"
        ugf += f"{'YA' if x < 0 else chr(65 + x) + chr(83 - y)},{side}1,{number},0\n"
    for text in (f"{gib}\\GE", ngf, ugf):
        assert read(text).moves == [move for _, move in plies]

    plies = random_game(OthelloBoard(), seed, 99)
    names = [board.name(move) for board, move in plies]
    nodes = "".join(f";{'BW'[board.seat]}[{board.name(move)}]" for board, move in plies)
    for text in (f'[Event "x"]\n{" ".join(names)} *', f"(;GM[2]{nodes})"):
        assert names_of(read(text)).split() == [name for name in names if name != "pass"]

    plies, entries = random_game(ShogiBoard(), seed, 80), [{}]
    for board, move in plies:
        text = write_move(board.position, move)
        origin, target = ({"x": int(text[at]), "y": int(text[at + 1])} for at in (1, 3))
        entry = {"color": board.seat, "to": target, "piece": text[5:]}
        entries.append({"move": entry | ({"from": origin} if origin["x"] else {})})
    assert read(json.dumps({"moves": entries})).moves == [move for _, move in plies]
