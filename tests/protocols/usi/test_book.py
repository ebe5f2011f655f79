"""Opening books: their forms as files, and their use by a real engine process."""

import random
import tracemalloc

import cshogi
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.shogi.rules.notation import move_name
from sakiyomi.engine.shogi.rules.sfen import START, START_SFEN, parse_position, parse_sfen
from sakiyomi.protocols.records.shogi.book import Book
from support.commands import assert_one_line, run
from support.shogi import random_positions
from support.wire import Wire

AFTER_1G1F = "lnsgkgsnl/1r5b1/ppppppppp/9/9/8P/PPPPPPPP1/1B5R1/LNSGKGSNL w - 2"
BOOK = f"""#YANEURAOU-DB2016 1.00
sfen {START_SFEN}
1g1f 9c9d 50 20 3
9g9f none 40 20 3
5i5h none -200 20 900
sfen {AFTER_1G1F}
1c1d 1f1d 0 20 1
"""
FORMS = {
    "clean": lambda text: text,
    "BOM and CRLF": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "BOM and no header": lambda text: "\ufeff" + text.partition("\n")[2],
    "CR": lambda text: text.replace("\n", "\r"),
    "comments": lambda text: text.replace(" 3\n", " 3 端歩\n// 定跡\n\n#sfen x\n"),
    "tabs": lambda text: text.replace(" ", "\t").replace("\n", " \n "),
    "other numbers": lambda text: text.replace("- 1", "- 0").replace("- 2", "-"),
    "no last line end": str.rstrip,
}


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "my 定跡.db").write_text(BOOK)
    return path


def listed(book, position):
    return [(move_name(m.move), m.score, m.games) for m in book.moves(position)]


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_alike(file, form):
    file.write_bytes(FORMS[form](BOOK).encode())
    book = Book(file)
    assert listed(book, START) == [("1g1f", 50, 3), ("9g9f", 40, 3), ("5i5h", -200, 900)]
    assert listed(book, parse_sfen(AFTER_1G1F)) == [("1c1d", 0, 1)]
    assert listed(book, parse_position("startpos moves 7g7f")) == []


@pytest.mark.parametrize(
    ("line", "score", "count"),
    [
        ("7g7f", None, 1),
        ("7g7f 3c3d -5", -5, 1),
        ("7g7f None none none 8", None, 8),
        ("7g7f none none none ", None, 1),
        ("7g7f none   8", None, 8),
        ("7g7f none 5  8", 5, 8),
        ("7g7f none  20 8", None, 8),
        ("7g7f  3c3d   5  20   8 #x", 5, 8),
    ],
)
def test_fields_may_be_missing(file, line, score, count):
    file.write_text(f"sfen {START_SFEN}\n{line}\nresign none 0 0 1\n")
    assert listed(Book(file), START) == [("7g7f", score, count)]


def test_an_unsorted_book_is_found_from_either_side(file):
    boards = [(at, board.sfen(), min(board.legal_moves)) for at, board in random_positions(1, 80)]
    entries = [f"sfen {sfen}\n{cshogi.move_to_usi(move)}\n" for _, sfen, move in boards]
    file.write_text("".join(random.Random(1).sample(entries, len(entries))))
    book = Book(file)
    for position, sfen, move in boards:
        assert listed(book, position) == [(cshogi.move_to_usi(move), None, 1)]
        flipped = parse_sfen(cshogi.rotate_sfen(sfen))
        assert listed(book, flipped) == [(cshogi.move_to_usi(cshogi.move_rotate(move)), None, 1)]


def test_a_move_number_chooses_among_copies_and_hands_are_in_any_order(file):
    board = "4k4/9/9/9/9/9/9/9/4K4 b"
    copies = {"PG 9": "P*1e", "GP 5": "P*2e", "GP 7": "P*3e", "G 1": "G*4e"}
    file.write_text("".join(f"sfen {board} {rest}\n{move}\n" for rest, move in copies.items()))
    found = [listed(Book(file), parse_sfen(f"{board} GP {number}")) for number in (9, 1)]
    assert found == [[("P*1e", None, 1)], [("P*2e", None, 1)]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BOOK.replace("9g9f", "9g9"), "line 4: expected a position or a move, not '9g9 "),
        (BOOK.replace("-200", "bad"), "line 5: "),
        (BOOK.replace("8P", "7P"), "line 6: "),
        (BOOK[:-40], "line 6: "),
        ("7g7f\n" + BOOK, "line 1: expected a position"),
        (BOOK + "x" * 70_000, "line 8: over the limit"),
        ("# nothing\n", "no position"),
    ],
    ids=range(7),
)
def test_a_broken_book_is_named_by_line(file, text, cause):
    file.write_text(text)
    with pytest.raises(InputError, match=cause):
        Book(file)


def test_a_book_is_not_held_in_memory(file):
    file.write_text(f"sfen {AFTER_1G1F}\n{'1c1d 1f1e 0 20 1 #' + 'x' * 400}\n" * 5000 + BOOK)
    tracemalloc.start()
    assert len(Book(file).moves(START)) == 3
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < file.stat().st_size / 8


@pytest.fixture(scope="module")
def engine(compiled_shogi):
    with Wire(protocol="usi") as wire:
        yield wire


def ready(wire, **options):
    for name, value in ({"USI_OwnBook": "true", "USI_Ponder": "true"} | options).items():
        wire.send(f"setoption name {name} value {value}")
    wire.send("isready")
    return wire.until("readyok")[:-1]


def go(wire, moves="", words="nodes 20"):
    wire.send(f"position startpos moves {moves}")
    wire.send(f"go {words}")
    return wire.until("bestmove")


def is_searched(lines):
    return " nodes " in lines[-2]


def test_the_good_moves_are_played_with_their_legal_replies(engine, file):
    assert ready(engine, BookFile=file) == []
    assert {go(engine)[-1] for _ in range(30)} == {"bestmove 1g1f ponder 9c9d", "bestmove 9g9f"}
    assert go(engine, "1g1f")[-2:] == ["info score cp 0 pv 1c1d", "bestmove 1c1d"]


def test_when_the_book_is_not_used(engine, file):
    ready(engine, BookFile=file)
    assert is_searched(go(engine, "7g7f"))
    assert is_searched(go(engine, "2h3h 8b7b 3h2h 7b8b"))
    assert is_searched(go(engine, words="nodes 20 searchmoves 7g7f"))
    for options in ({"USI_OwnBook": "false"}, {"BookFile": "no_book"}, {"BookFile": ""}):
        assert ready(engine, **options) == []
        assert is_searched(go(engine))


def test_a_pondered_book_move_waits(engine, file):
    ready(engine, BookFile=file)
    for line in ("position startpos moves 1g1f", "go ponder", "isready"):
        engine.send(line)
    assert not any(line.startswith("bestmove") for line in engine.until("readyok"))
    engine.send("ponderhit")
    assert engine.line() == "bestmove 1c1d"


def test_an_illegal_move_is_named_and_no_bad_one_takes_its_place(engine, file):
    file.write_text(BOOK.replace("1g1f", "1g1e").replace("9g9f", "P*5e"))
    ready(engine, BookFile=file)
    lines = go(engine)
    assert "line 3: illegal move 1g1e" in lines[0] and "line 4: illegal move P*5e" in lines[1]
    assert is_searched(lines)


def test_it_plays_without_a_broken_book_until_that_is_mended(engine, file):
    ready(engine, BookFile=file)
    file.write_text(BOOK + "oops\n")
    assert "has changed" in go(engine)[0]
    (complaint,) = ready(engine)
    assert complaint.startswith("info string ") and "line 8" in complaint
    assert is_searched(go(engine))
    file.write_text(BOOK)
    assert ready(engine) == [] and not is_searched(go(engine))


def test_the_flags(compiled_shogi, file):
    script = "position startpos moves 1g1f\ngo\n"
    assert run("usi", f"--book={file}", stdin=script).stdout.endswith("bestmove 1c1d\n")
    file.write_text(BOOK + "oops\n")
    assert_one_line(run("csa", "--user=me", f"--book={file}"), "line 8")
