import contextlib
import os
import random
import subprocess
import sys

import pytest

from sakiyomi.engine.errors import IllegalMoveError, InputError
from sakiyomi.engine.go.rules.points import BLACK, PASS, WHITE, parse_vertex, vertex
from sakiyomi.engine.go.rules.position import MAX_MOVES
from sakiyomi.protocols.records import files
from sakiyomi.protocols.records.go.read import read_game
from sakiyomi.protocols.records.go.record import GoRecord
from sakiyomi.protocols.records.go.sgf import syntax as sgf_syntax
from sakiyomi.protocols.records.go.sgf.reader import read_games
from sakiyomi.protocols.records.sources import walk
from support.outside import shared

GAME = "(;GM[1]FF[4]SZ[9]KM[6.5]RU[Japanese]PB[Kuro]PW[Shiro]RE[B+R]\n;B[cg];W[gc]\n;B[];W[ee])\n"
C3, G7, E5 = (parse_vertex(name, 9) for name in ("C3", "G7", "E5"))
MOVES = [(BLACK, C3), (WHITE, G7), (BLACK, PASS), (WHITE, E5)]
RECORD = GoRecord(9, 6.5, "japanese", 0, "Kuro", "Shiro", "B+R", MOVES)


def read(text, encoding="utf-8"):
    (game,) = read_games(text.encode(encoding))
    if isinstance(game, InputError):
        raise game
    return game


def stones(position, color):
    return " ".join(map(vertex, position.stones(color)))


@pytest.mark.parametrize(
    "text",
    [
        GAME,
        GAME.replace("\n", "\r\n"),
        GAME.replace("\n", "\r"),
        GAME.replace("\n", "\xa0\u200b"),
        GAME.replace("B[]", "B[tt]"),
        GAME.replace("B[]", "B[Pass]"),
        GAME.replace(";B[", ";b[").replace("SZ", "sz"),
        GAME.replace("KM", "Km").replace("SZ", "sZ"),
        GAME.replace("KM", "KoMi").replace(";W", ";White"),
        GAME.replace("cg", "CG").replace("gc", " g\nc "),
        GAME.replace("[", " [ "),
        GAME.replace("6.5", "6,50"),
        GAME.replace("6.5", "６．５"),
        GAME.replace("SZ[9]", "SZ[9:9]HA[1]"),
        GAME.replace("(;", "("),
        GAME.replace("(;", "(\xa0;\xa0").replace(";W[ee]", "(;W[ee])"),
        GAME.replace("KM", ";KM"),
        GAME.replace(";W[gc]", "W[gc]C[(;B[aa\\]) \\\\]"),
        GAME.replace(";W[ee]", "(;W[ee])(;W[aa];B[zz])"),
        f"Hello (;-) see [this]\n{GAME}-- \nsent (today)\x1a",
    ],
)
def test_spellings_of_one_game(text):
    assert read(text) == RECORD


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_forms(encoding):
    assert read(GAME, encoding) == RECORD
    assert read(GAME.replace("Kuro", "井山 裕太"), encoding).black == "井山 裕太"


@pytest.mark.parametrize(
    ("charset", "encoding", "name"),
    [
        ("Shift_JIS", "cp932", "江戸 能"),  # the second halves are `]` and `\`
        ("GB2312", "gbk", "乚乗"),
        ("Big5", "big5", "也許"),
        ("gb2312", "gbk", "谢"),  # also valid UTF-8
        ("ISO-2022-JP", "iso2022_jp", "本因坊"),
        ("EUC-KR", "cp949", "이창호"),
        ("ISO-8859-1", "latin-1", "José"),
        ("Shift_JIS", "utf-8-sig", "井山"),
        ("UTF-16", "utf-8", "古力"),
        ("hex", "latin-1", "José"),
        ("unicode_escape", "latin-1", "José"),
        ("no-such-set", "utf-8", "José"),
    ],
)
def test_a_late_or_unusable_declaration(charset, encoding, name):
    game = read(f"(;PB[{name}]CA[{charset}]PW[x];B[aa])", encoding)
    assert (game.black, game.white, len(game.moves)) == (name, "x", 1)


@pytest.mark.parametrize(
    ("encoding", "black", "white"),
    [
        ("gbk", "古力", "柯洁"),
        ("gbk", "GNU Go", "白"),
        ("cp932", "山田 能", "江戸"),
        ("utf-8", "é", "+AGE- ~{<:Ky~}"),
        ("cp949", "이창호", "조훈현"),
        ("big5", "周俊勳", "許皓鋐"),
        ("cp1252", "Ángel Muñoz", "Jürgen Größe"),
        ("cp1252", "João Conceição", "O’Neil"),
        ("cp1251", "Александр Динерштейн", "Илья Шикшин"),
    ],
)
def test_undeclared_character_sets(encoding, black, white):
    moves = ";B[qd]C[Sakiyomi: Black 50%.];W[dp]" * 100
    game = read(f"(;PB[{black}]PW[{white}]KM[6.5]{moves})", encoding)
    assert (game.black, game.white, len(game.moves)) == (black, white, 200)


def test_a_comment_cut_inside_a_character():
    (game,) = read_games("(;CA[UTF-8]PB[古力]C[好棋".encode()[:-1] + b"];B[aa])")
    assert (game.black, len(game.moves)) == ("古力", 1)


def test_each_game_of_a_collection_has_its_own_character_set():
    names = {"Shift_JIS": "江戸", "GBK": "古力", "UTF-8": "이창호"}
    data = b"".join(f"(;PB[{name}]CA[{ca}];B[aa])".encode(ca) for ca, name in names.items())
    assert [game.black for game in read_games(data)] == list(names.values())


@pytest.mark.parametrize(
    ("text", "komi"),
    [("", None), ("0", 0), ("-1.5", -1.5), ("325", 6.5), ("750", 7.5), ("3.75", 7.5), ("50", 50)],
)
def test_komi(text, komi):
    assert read(f"(;KM[{text}])").komi == komi


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("NZ", "new_zealand"),
        ("JPN", "japanese"),
        ("AGA rules", "aga"),
        ("AGA (Area)", "aga"),
        ("Japanese (1989)", "japanese"),
        ("日韩规则", "japanese"),
        ("Chinese, area scoring", "chinese"),
        ("Ing's SST rules", "new_zealand"),
        ("koSIMPLEscoreTERRITORYtaxSEKIsui0komi6.5", "japanese"),
        ("koSIMPLEscoreAREAtaxNONEsui0whbNfpok1", "chinese"),
        ("koSITUATIONALscoreAREAtaxNONEsui0whbN-1fpok1", "aga"),
        ("koSITUATIONALscoreAREAtaxNONEsui1fpok1", "new_zealand"),
        ("koSIMPLEscoreAREAtaxALLsui0", None),
        ("koSIMPLEscoreAREAtaxNONEsui0button1", None),
        ("stone-scoring", None),
        ("Mine", None),
        ("", None),
    ],
)
def test_rules(text, rules):
    assert read(f"(;RU[{text}])").rules == rules


def test_positions_along_a_game():
    assert stones(RECORD.opening(), None) == ""
    assert (stones(RECORD.position(2), BLACK), RECORD.position(2).to_move) == ("C3", WHITE)
    assert RECORD.position().moves() == RECORD.position(99).moves() == MOVES
    assert RECORD.playable_moves() == MOVES
    with pytest.raises(InputError, match="counted from 1"):
        RECORD.position(0)


def test_the_turn_goes_to_whoever_moves_next():
    game = read("(;SZ[9]PL[B];W[aa];W[bb];PL[B];B[cc];PL[B])")
    assert [game.position(n).to_move for n in (1, 2, 3, None)] == [WHITE, WHITE, BLACK, BLACK]
    assert len(game.playable_moves()) == 3


def test_setup_in_any_node():
    game = read("(;SZ[5]AB[bb:aa];AW[ee]AE[ab];B[cc];W[dd];AE[cc]AW[aa];B[ca])")
    assert (stones(game.opening(), BLACK), stones(game.opening(), WHITE)) == ("A5 B5 B4", "E1")
    assert stones(game.position(3), BLACK) == "B5 B4"
    assert stones(game.position(), WHITE) == "A5 D2 E1"
    assert game.playable_moves() == game.moves[:2]


@pytest.mark.parametrize(
    ("text", "black", "to_move"),
    [
        ("(;HA[2]AB[aa][bb])", "A19 B18", WHITE),
        ("(;HA[2]AB[aa][bb]PL[B])", "A19 B18", BLACK),
        ("(;HA[2];W[aa])", "Q16 D4", WHITE),
        ("(;HA[2];B[aa];B[bb];W[cc])", "", BLACK),
    ],
)
def test_handicap(text, black, to_move):
    start = read(text).opening()
    assert (stones(start, BLACK), start.to_move, start.handicap) == (black, to_move, 2)


def test_an_illegal_move_fails_only_once_it_is_replayed():
    game = read("(;SZ[9];B[cg];W[aa];B[cg])")
    assert game.position(3).move_number == 2
    with pytest.raises(IllegalMoveError, match=r"move 3: .* C3: the point is occupied"):
        game.position()
    with pytest.raises(InputError, match=r"before move 1: .* A19 without a liberty"):
        read("(;AB[aa]AW[ab][ba])").opening()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "empty"),
        ("<html>(not found)</html>", "unknown format"),
        ("(;", "truncated"),
        (GAME[:-5], "truncated"),
        ("(;GM[2]SZ[8])", "not a game of Go"),
        ("(;SZ[21])", "from 2 to 19"),
        ("(;SZ[19:9])", "square"),
        ("(;SZ[big])", "invalid board size"),
        ("(;SZ[9];B[aa];W[jj])", "move 2: 'jj' is not a point of the 9x9 board"),
        ("(;B[aa][bb])", "several moves"),
        ("(;AB[aa:tt])", "'aa:tt' is not a point"),
        ("(;KM[nan])", "invalid komi 'nan'"),
        ("(;KM[5000])", "invalid komi"),
        ("(;HA[-2])", "invalid handicap"),
        ("(;HA[12];W[aa])", "no fixed handicap 12"),
        ("(;PL[x])", "player to move"),
        ("(;B[aa]?;W[bb])", "unexpected text '?;W"),
        ("(;?SZ[9](;B[aa]))", "unexpected text '?SZ"),
        ("(;B[aa];W)", "no values"),
        pytest.param("(;PB[" + "x" * 10_001 + "])", "PB is longer than the limit", id="name"),
        pytest.param("(;KM[" + "9" * 5000 + "])", "invalid komi", id="digits"),
        pytest.param("(;" * 30_000, "nested past the limit", id="deep"),
        pytest.param("(" + ";" * 1_000_001 + ")", "limit of 1,000,000", id="wide"),
        pytest.param("(" + ";B[]" * (MAX_MOVES + 1) + ")", "10,000 moves", id="long"),
        pytest.param("(;AB" + "[aa:ss]" * 300 + ")", "setup points", id="rectangles"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, text, cause):
    path = tmp_path / "game.SGF"
    path.write_text(text)
    with pytest.raises(InputError) as caught:
        read_game(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert cause in str(caught.value).removeprefix(str(path))


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match=r"gone\.sgf: no such file"):
        read_game(tmp_path / "gone.sgf")
    with pytest.raises(InputError, match="folder"):
        read_game(tmp_path)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        with pytest.raises(InputError, match="not a regular file"):
            read_game(tmp_path / "pipe")


def test_size_limits(monkeypatch):
    monkeypatch.setattr(sgf_syntax, "MAX_TREE_BYTES", 200)
    large, after = read_games(f"(;C[{'x' * 200}]){GAME}".encode())
    assert "larger than the limit" in str(large)
    assert after == RECORD
    monkeypatch.setattr(sgf_syntax, "MAX_CHARSET_CHANGES", 1)
    with pytest.raises(InputError, match="CA changes more than the limit"):
        read("(;CA[latin1]PB[é])(;CA[gbk])(;CA[big5])", "latin-1")
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(GAME)


def test_the_longest_game_may_nest_every_move():
    assert len(read("(;B[]" * MAX_MOVES + ")" * MAX_MOVES).moves) == MAX_MOVES


@pytest.mark.parametrize("broken", ["(;SZ[99])", "(;B[aa]?)", "(;B[aa]", "(;B[a", "(;B[aa](;W"])
def test_a_broken_game_hides_no_other(broken):
    first, error, *rest = read_games((GAME + broken + GAME + GAME).encode())
    assert [first, *rest] == [RECORD] * 3
    assert str(error).startswith("game 2: ")


def test_damage_raises_nothing_but_input_errors():
    rng = random.Random(1)
    original = GAME.replace("PB[Kuro]", "CA[SJIS]PB[江戸]HA[2]AB[aa:bb]PL[W]").encode("cp932")
    replayed = 0
    for _ in range(2000):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(3)] = rng.choices(b"()[];:\\\n\0aB9\x81\xe9\xff")
        for game in read_games(bytes(data)):
            if isinstance(game, InputError):
                assert str(game).isprintable()
                continue
            with contextlib.suppress(InputError):
                replayed += game.position().move_number == 4
    assert replayed > 200


@pytest.mark.parametrize(
    ("name", "size", "moves", "fields"),
    [
        ("shift-jis", 19, 2, {"black": "井山 裕太"}),
        ("gb2312", 19, 2, {"black": "古力"}),
        ("undeclared-gbk-problem", 19, 7, {"komi": None}),
        ("utf8-bom", 19, 164, {"white": "Go Seigen"}),
        ("latin1-crlf", 19, 326, {"rules": "chinese"}),
        ("nine-stones", 19, 400, {"handicap": 9, "white": "白"}),
        ("collection", 9, 0, {"komi": 5.5}),
        ("text-before-tree", 19, 139, {"result": "B+Resign"}),
        ("long-names-ff1", 9, 60, {"komi": -1.5}),
        ("nested-main-line", 19, 113, {"rules": "japanese"}),
        ("pandanet", 19, 204, {"handicap": 2, "komi": 0.5}),
        ("fox-komi", 19, 2, {"handicap": 2, "komi": 6.5}),
        ("point-rectangle", 9, 0, {"turns": {0: BLACK}}),
        ("tt-passes", 9, 49, {"white": "Jan Hrabánek"}),
    ],
)
def test_files_of_other_programs(name, size, moves, fields):
    game = read_game(shared(f"data/go/sgf-forms/{name}.sgf"))
    assert (game.size, game.position().move_number) == (size, moves)
    assert {field: getattr(game, field) for field in fields} == fields


def test_professional_games():
    records = walk([shared("data/go/pro-9x9.tar.xz")], (".sgf",))
    games = [game for _, data in records for game in read_games(data)]
    assert (len(games), sum(len(game.playable_moves()) for game in games)) == (444, 20_501)


def test_reading_loads_no_numerical_library():
    code = "import sys, sakiyomi.protocols.records.go.sgf.reader; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
