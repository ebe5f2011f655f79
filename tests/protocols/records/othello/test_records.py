import gzip
import struct
from dataclasses import replace
from random import Random

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.othello.rules.position import BLACK, PASS, WHITE, Position, parse_move
from sakiyomi.engine.search.clock import TimeControl
from sakiyomi.protocols.records import files
from sakiyomi.protocols.records.othello.ggf.reader import parse_game
from sakiyomi.protocols.records.othello.ggf.writer import write_game
from sakiyomi.protocols.records.othello.obf import read_problems
from sakiyomi.protocols.records.othello.read import read_games, read_move_lists
from sakiyomi.protocols.records.othello.record import OthelloRecord
from sakiyomi.protocols.records.othello.transcripts import parse_transcript, write_transcript
from support.outside import shared

WIPE_OUT = "e6f4e3f6g5d6e7f5c5"
WITH_PASS = "d3c3b3b2f5a3a1c1e3"  # Black passes before e3
START = "-" * 27 + "O*------*O" + "-" * 27
OBF = START.replace("*", "X") + " X; F5:+2; d3:-0;"


def squares(transcript):
    return bytes(parse_move(transcript[at : at + 2]) for at in range(0, len(transcript), 2))


def ggf(moves="", head=""):
    return f"(;GM[Othello]{head}BO[8 {START} *]{moves};)"


def wthor(*transcripts, count=None, size=8):
    games = len(transcripts) if count is None else count
    data = struct.pack("<4BIHH4B", 20, 25, 1, 31, games, 0, 2024, size, 0, 22, 0)
    for transcript in transcripts:
        codes = bytes(10 * (square // 8) + square % 8 + 11 for square in squares(transcript))
        data += struct.pack("<3H2B60s", 1, 2, 3, 64, 64, codes)
    return data


def outcomes(data):
    return [
        str(game) if isinstance(game, InputError) else write_transcript(game.position)
        for game in read_games(data)
    ]


SAMPLES = {
    "transcript": f"{WITH_PASS}\n{WIPE_OUT} 64 2024\n".encode(),
    "ggf": "".join(
        f"1 {write_game(parse_transcript(game))}\n" for game in (WITH_PASS, WIPE_OUT + " 64")
    ).encode(),
    "wthor": wthor(WITH_PASS, WIPE_OUT),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_is_told_by_its_content(kind):
    first, second = read_games(SAMPLES[kind])
    assert first.plies()[-2:] == [(BLACK, PASS), (WHITE, parse_move("e3"))]
    assert (second.result, second.position.margin()) == ("+64", 64)
    lists = [(Position(), squares(game)) for game in (WITH_PASS, WIPE_OUT)]
    assert list(read_move_lists(SAMPLES[kind])) == lists


@pytest.mark.parametrize("kind", ["transcript", "ggf"])
@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp932"])
@pytest.mark.parametrize(("end", "case"), [("\r\n", str.upper), ("\r", str.lower)])
def test_encodings_line_ends_and_case(kind, codec, end, case):
    text = case("# 名人戦\n\n" + SAMPLES[kind].decode()).replace("\n", end)
    assert outcomes(text.encode(codec)) == [WITH_PASS, WIPE_OUT]


@pytest.mark.parametrize("kind", [*SAMPLES, "obf"])
def test_damage_gives_only_one_line_errors(kind):
    random, errors = Random(1), []
    for _ in range(300):
        data = bytearray(SAMPLES.get(kind, OBF.encode()))
        at = random.randrange(len(data))
        data[at : at + random.randrange(9)] = random.choices(b"[]();/:-08f5 \n\0\xff", k=2)
        try:
            items = read_problems(bytes(data)) if kind == "obf" else list(read_games(bytes(data)))
        except InputError as error:
            items = [error]
        errors += [str(item) for item in items if isinstance(item, InputError)]
    assert errors and all(error.isprintable() for error in errors)


@pytest.mark.parametrize(
    "line",
    [
        "F5 d6, C3",
        "1. f5 d6 2. c3",
        "f5-d6-c3",
        "ｆ５ｄ６ｃ３",
        '"f5d6c3",33,1999',
        "f5d6c3 # Tiger",
    ],
)
def test_transcripts_as_people_type_them(line):
    assert outcomes(line.encode()) == ["f5d6c3"]


@pytest.mark.parametrize("word", ["pa", " PASS ", "--"])
def test_a_transcript_may_write_its_passes(word):
    data = WITH_PASS.replace("e3", word + "e3").encode()
    assert outcomes(data) == [WITH_PASS]
    assert list(read_move_lists(data)) == [(Position(), squares(WITH_PASS))]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("f5d6a1", "move 3: illegal move a1 for Black"),
        ("f5pa", "move 2: illegal move pass for White"),
        ("f5d6c9", "move 3: expected a square, not 'c9'"),
        ("f5d6c33", "move 3: expected a square, not 'c33'"),
        ("f5 65", "invalid score 65"),
        ("f5" * 61, "more than the limit of 60 moves"),
        ("f5" * 3000, "longer than the limit of 4096"),
    ],
)
def test_a_bad_transcript_costs_only_its_line(line, message):
    before, error, after = outcomes(f"f5\n\n{line}\nc4".encode())
    assert (before, after) == ("f5", "c4") and error.startswith(f"line 3: {message}")


def test_the_fast_path_leaves_legality_to_its_caller():
    assert list(read_move_lists(b"a1h8")) == [(Position(), bytes([0, 63]))]


@pytest.mark.parametrize("data", [b"", b"hello", b"\x89PNG\0\nf5", b"*" * 70])
def test_other_content_is_one_error(data):
    (outcome,) = outcomes(data)
    assert outcome.startswith("unknown format: it holds no Othello game")


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_size_limit(kind, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    (error,) = outcomes(SAMPLES[kind])
    assert "larger than the limit" in error


@pytest.mark.parametrize("written", ["", "B[PA]", "b[pass//0]"])
def test_ggf_from_any_board_with_or_without_its_pass(written):
    record = parse_game(f"(;GM[othello]BO[8 O*------ {'-' * 56} *]{written}W[c1/-1,5/2]B[PA];)")
    assert record.start == Position(2, 1, BLACK) and record.position.margin() == -64
    assert record.plies() == [(BLACK, PASS), (WHITE, 2)]
    assert (record.evals, record.seconds[1]) == ((None, -1.5), 2)


@pytest.mark.parametrize(
    ("head", "left"),
    [
        ("TI[05:00//02:00]", (237.5, 299)),
        ("TI[1:00:00,N0/10]", (3557.5, 3609)),
        ("TI[1.00:00:00]", (86337.5, 86399)),
        ("TB[2:00]TW[30]", (57.5, 29)),
        ("TI[2:00]TW[30]", (57.5, 29)),
        ("TI[10]", (0, 9)),
    ],
)
def test_ggf_clocks(head, left):
    record = parse_game(ggf("B[f5//1:02.5]W[d6/0.5/1]B[c3]", head))
    assert (record.clock(BLACK).main, record.clock(WHITE).main) == left


@pytest.mark.parametrize("head", ["", "TI[0]", "TI[0//2:00]TY[0]"])
def test_ggf_without_a_clock(head):
    assert parse_game(ggf("B[f5//3]", head)).clock(BLACK) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ggf("B[f5]W[a1]"), "move 2: illegal move a1 for White"),
        (ggf("B[f5]B[d6]"), "move 2: illegal move d6 for Black: it is White's turn"),
        (ggf("B[PA]"), "move 1: illegal move pass"),
        (ggf("B[z9]"), "move 1: invalid square 'z9'"),
        (ggf("B[f5//nan]"), "move 1: invalid time 'nan'"),
        (ggf("B[f5]W[d6"), "after move 1: expected NAME"),
        (ggf("B[f5]")[:-2], "after move 1: .* not the end"),
        (ggf(head="TI[soon]"), "TI: invalid time"),
        (ggf(head="TY[10]"), "TY: the board size is '10'"),
        (ggf(head="TY[8a]"), "anti-Othello"),
        (ggf(head=f"CO[{'x' * 70_000}]"), "limit of 65536"),
        (ggf().replace(" *]", "]"), "BO: the board has 64 marks"),
        (ggf().replace("O*", "Q*"), "BO: invalid mark 'Q'"),
        ("(;GM[1]SZ[19];B[aa])", "GM: '1' is not Othello"),
        (ggf() * 2, "there are more"),
        ("f5d6", "expected a GGF game"),
    ],
)
def test_bad_ggf(text, message):
    with pytest.raises(InputError, match=message):
        parse_game(text)


def test_a_broken_ggf_game_neither_swallows_the_next_nor_vanishes():
    text = "\n".join([ggf("B[f5]")[:-4], ggf("B[c4]"), ggf("B[d3]")[2:], ggf("B[e6]")])
    cut, second, headless, last = outcomes(text.encode())
    assert cut.startswith("game 1 at line 1: before the first move")
    assert headless.startswith("after game 2 at line 2") and (second, last) == ("c4", "e6")


def test_what_is_written_comes_back():
    record = replace(
        parse_transcript(WITH_PASS + " 30 2024"),
        black="先読み",
        control=TimeControl(3725, 2),
        white_control=TimeControl(5),
        seconds=(0.0, 100.0, *[1.25] * 8),
        evals=(None, *[-0.5] * 9),
    )
    again = parse_game(write_game(record))
    assert again == record and again.plies() == record.plies()


def test_names_stay_text():
    text = write_game(replace(parse_transcript("f5"), black="a]B[d3];)\n(;GM[\\"))
    assert parse_game(text).black == "a)B(d3),) (,GM(/" and outcomes(text.encode()) == ["f5"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (wthor("f5")[:9], "byte 9: the WTHOR header is cut short"),
        (wthor("f5", "c4")[:-1], "game 2 at byte 84: cut short"),
        (wthor("f5", count=2**32 - 1), "game 2 at byte 84: cut short"),
        (wthor("f5", "c4", count=1), "byte 84: data follows"),
        (wthor("f5", size=10), "byte 12: the board size is 10"),
        (wthor("f5", "f5a1"), "game 2 at byte 84: move 2: illegal move a1"),
        (wthor("f5d6").replace(b"8@", b"8\x63"), "game 1 at byte 16: move 2: invalid square code"),
    ],
)
def test_bad_wthor(data, message):
    assert outcomes(data)[-1].startswith(message)


def test_obf():
    scored, bare = read_problems(f"% two\r\n{OBF}\r\n{START.lower()} o".encode("utf-16"))
    assert (scored.position, scored.scores) == (Position(), {37: 2, 19: 0})
    assert (bare.position.to_move, bare.scores) == (WHITE, {})


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (OBF[1:], "the board has 64 marks"),
        (OBF + "A1:+2;", "illegal move a1"),
        (OBF + "C4:+66;", "expected MOVE:SCORE"),
        (OBF + "F5:+4;", "f5 has two scores"),
    ],
)
def test_bad_obf(line, message):
    with pytest.raises(InputError, match=f"line 2: {message}"):
        read_problems(f"{OBF}\n{line}".encode())


def test_the_real_wthor_sample_agrees_with_the_real_transcripts():
    games = gzip.decompress(shared("data/othello/wthor-games.txt.gz").read_bytes())
    sample = shared("data/othello/sample-1977.wtb").read_bytes()
    lists = set(read_move_lists(games))
    assert len(lists) == 122_215 and not any(isinstance(item, InputError) for item in lists)
    assert len(lists & set(read_move_lists(sample))) == 11
    assert all(int(game.result) == game.position.margin() for game in read_games(sample))


def test_the_real_problems_score_every_legal_move():
    problems = read_problems(shared("data/othello/ffo-endgames.obf").read_bytes())
    assert len(problems) == 53
    assert all(sorted(each.scores) == each.position.legal_moves() for each in problems)


def test_a_clock_is_written_in_the_whole_seconds_that_nboard_reads():
    record = OthelloRecord(Position(), control=TimeControl(2.5, 0.1))
    assert "TI[0:03/0:01]" in write_game(record)
    assert "TI[0:02.5/0:00.1]" in write_game(record, exact_clock=True)
