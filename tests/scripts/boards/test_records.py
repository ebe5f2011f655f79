import gzip
import re

import pytest
from sgfmill import sgf

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.records.notes import Note
from sakiyomi.protocols.records.othello import read as othello
from sakiyomi.scripts.boards.records.read import parse_record, read_record
from support.outside import shared
from support.records import CSA, GGF, KIF, RECORDS, SGF, TEXTS, WTHOR, names_of

FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "shift_jis and crlf": lambda text: text.replace("\n", "\r\n").encode("cp932"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "prose first": lambda text: f"Paris, round 2:\n- a game (;-)\n1 of 3\n\n{text}".encode(),
    "a remark in KIF's words": lambda text: f"▲７六歩から始まりました\n{text}".encode(),
}


@pytest.mark.parametrize("name", TEXTS)
def test_the_form_of_a_text_makes_no_difference(name):
    text, moves = TEXTS[name]
    for form, encode in FORMS.items():
        assert names_of(parse_record(encode(text))) == moves, form
    for change in (
        (str.upper, str.lower) if name not in ("sfen", "pgn", "jkf") else ()
    ):  # case has a meaning there
        assert names_of(parse_record(change(text).encode())) == moves


def test_a_comment_that_quotes_another_format_misleads_nobody():
    for text, mark in ((KIF, "*"), (CSA, "'")):
        assert len(parse_record(f"{text}{mark}(;B[aa])".encode()).moves) == 6
    assert len(parse_record(f"F5 F6 are the keys\n{KIF}".encode()).moves) == 6
    assert len(parse_record(SGF.replace("centre", f"\n{CSA}\nstartpos\n").encode()).moves) == 4


def test_what_follows_a_game_is_no_part_of_it():
    for rest in ("f5d6c4", "f5 f6 e6 f4 e3", "Thanks", "So long"):
        assert names_of(parse_record(f"f5 d6 c3 d3\n{rest}".encode())) == "f5 d6 c3 d3"
    assert names_of(parse_record(b"PI\n+\n+7776FU\n%TORYO\nThanks, all")) == "7g7f"


@pytest.mark.parametrize("change", [str, str.lower, str.upper])
def test_long_names_in_any_case_after_a_japanese_heading(change):
    text = "手合割：互先\n(;GaMe[1]SiZe[9]KoMi[6目半];Black[ee];White[cc])"
    game = parse_record(change(text).encode())
    assert (names_of(game), game.boards[0].situation.komi) == ("E5 C7", 6.5)


def test_a_compressed_file(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(WTHOR))
    assert names_of(read_record(tmp_path / "a.gz")) == RECORDS["wthor"][1]


def test_sgf_as_other_programs_save_it():
    folder = shared("data/go")
    rows = re.findall(r"`(\S+\.sgf)` \|.*\| (\d+) \| (\d+) \|", (folder / "README.md").read_text())
    assert len(rows) == 14
    for name, size, moves in rows:
        game = read_record(folder / "sgf-forms" / name)
        assert (game.boards[0].position.size, len(game.moves)) == (int(size), int(moves))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "a NUL byte"),
        (b"Dear all,\nsee you soon", "unknown format"),
        (b"[Main]\nP1 was here\nPI,B1,3\n", "unknown format"),
        (SGF[:60].encode(), "truncated"),
        (GGF[:-12].encode(), "after move 3"),
        (WTHOR[:-1], "game 1 at byte 16: cut short"),
        (b"title\nf5 d6\nc3 a1", "line 3: move 4: illegal move a1"),
        (b"1. f5 d6\n2. c3 d3\n3. c4 a1\n4. f6 f3", "line 3: move 6: illegal move a1"),
        (b"f5 d6 c3 d3\nc4 f4 a1 f6", "line 2: move 7: illegal move a1"),
        (b"f5 d6 c3 d3\nv4 f4 f6 f3", "line 2: move 5: expected a square"),
        (b"f5 d6 c3 d3\nc4 f4 x9 f6", "line 2: move 7: expected a square"),
        (WTHOR[:4] + b"\x09" + WTHOR[5:], "cut short; the header counts 9"),
        (b"title\nstartpos moves 7g7e", "line 2: move 1: illegal move 7g7e"),
    ],
)
def test_errors_name_their_place(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_record(data)


def annotated(data, forks=()):
    """Give each move a comment, and those of `forks` the first other move as a variation."""
    game, notes = parse_record(data), []
    for number, (board, move) in enumerate(zip(game.boards, game.moves, strict=False), 1):
        other = next(each for each in board.legal_moves() if each != move)
        notes.append(Note(f"note {number}\nmore", 0.25, 1.5, (other,) * (number in forks)))
    return game.annotate(notes)


@pytest.mark.parametrize("name", RECORDS)
def test_an_annotated_record_has_the_same_game(name):
    data, moves = RECORDS[name]
    written = annotated(data, range(1, 7))
    before, after = parse_record(data), parse_record(written)
    assert (names_of(after), after.players, after.result) == (moves, before.players, before.result)
    assert b"note 1" in written
    assert before.comments == after.comments or before.is_converted
    if name in ("sgf", "kif", "ki2", "csa"):
        assert all(b"note %d\n" % n in written for n in range(1, len(before.moves) + 1))
    if before.suffix != ".sgf" and not before.is_converted:  # the others only gain text
        remaining = iter(written)
        assert all(byte in remaining for byte in data)


def test_sgf_keeps_its_variations_and_other_games():
    written = annotated(f"Hello\n{SGF}".encode("cp932"), (1, 3))
    assert written.startswith(b"Hello\n") and written.endswith(b"(;SZ[9];B[aa])\n")
    root = sgf.Sgf_game.from_bytes(written, "cp932").get_root()
    assert (root.get("PB"), root.get_raw("XX")) == ("井山", b"mine")
    assert [node.get_raw("B") for node in root] == [b"ee", b"aa"]
    assert [node.get_raw("B") for node in root[0][0]] == [b"gc", b"cg", b"aa"]
    assert (root[0].get("C"), root[0][0][1].get("C")) == (
        "centre\n\nSakiyomi: note 1\nSakiyomi: more",
        "instead",
    )


def test_kif_keeps_its_encoding_and_its_variations_their_places():
    written = annotated(KIF.replace("\n", "\r\n").encode("cp932"), (1, 3, 6)).decode("cp932")
    assert re.findall("変化：(.)手\r\n", written) == list("653231")
    assert (
        "\n" not in written.replace("\r\n", "")
        and "00:00:02)+\r\n*角道\r\n*Sakiyomi: note 1" in written
    )


def test_ggf_gains_the_evaluations_that_it_lacks():
    (game,) = othello.read_games(annotated(GGF.encode()))
    assert (game.evals, game.seconds[:2]) == ((1.5, 0.5, 1.5, -1.5, 1.5), (2.4, 0.1))


def test_an_annotated_sgf_with_stray_nuls_opens_again():
    written = parse_record(b"(;PB[sd\0e\0\0])e\x009\n").annotate([])
    assert parse_record(written).players[0].split() == ["sd", "e"]


@pytest.mark.parametrize(
    "name", [b"\xb0\xd7", b"\xfb\xfc\x8b\xb4", "井山 裕太".encode("euc_jp"), b"\x81\xff"]
)
@pytest.mark.parametrize(
    "form",
    [
        b"(;SZ[9]PB[%b];B[aa])",
        b"(;CA[UTF-8]SZ[9]PB[%b];B[aa])",
        b"'CSA encoding=SHIFT_JIS\nN+%b\nPI\n+\n+7776FU\n",
        b"(;GM[Othello]PB[%b]B[f5];)",
        b"# %b\nf5d6\n",
    ],
)
def test_annotating_keeps_the_bytes_of_a_text_however_it_was_read(form, name):
    assert name in annotated(form % name, [1])


def test_utf8_is_told_by_the_whole_file():
    text = f"(;SZ[9]C[{'x' * 300_000}]PB[井];B[aa])"
    assert parse_record(text.encode()).players[0] == "井"
