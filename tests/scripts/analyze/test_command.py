import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from sakiyomi.engine.shogi.player import ShogiPlayer
from sakiyomi.scripts.analyze import files, report, review, verdicts
from sakiyomi.scripts.boards.records.read import parse_record, read_record
from sakiyomi.scripts.main import main
from support.commands import run
from support.records import DIAGRAM, KIF, RECORDS, SGF, names_of
from support.shogi import shogi_player

pytestmark = pytest.mark.usefixtures("compiled", "compiled_shogi", "compiled_othello")
FAST = "--playouts=300", "--threads=1", "--seed=1", "--memory=16"
# Move 3 gives a bishop away.
BLUNDER = "startpos moves 7g7f 3c3d 8h3c+ 2b3c 2g2f"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def analyze(*arguments, options=FAST):
    return CliRunner().invoke(main, ["analyze", *arguments, *options], catch_exceptions=False)


def test_json_is_one_object_a_move_and_a_bad_file_stops_no_other(folder):
    names = "sgf", "ki2", "wthor"
    for name in names:
        (folder / f"{name}.txt").write_bytes(RECORDS[name][0])
    (folder / "bad.sgf").write_text("(;SZ[9];B[aa];W[aa])")
    done = run("analyze", "bad.sgf", *(f"{name}.txt" for name in names), "none", "--json", *FAST)
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        "Error: bad.sgf: move 2: illegal move white A9: the point is occupied",
        "Error: none: no such file or directory",
    ]
    before_the_foul, *moves = map(json.loads, done.stdout.splitlines())
    assert (before_the_foul["file"], before_the_foul["move"]) == ("bad.sgf", "A9")
    assert [each["move"] for each in moves] == " ".join(RECORDS[n][1] for n in names).split()
    assert [each["color"] for each in moves[:2]] == ["black", "white"]
    for each in moves:
        assert each["best"] == each["line"][0] == each["candidates"][0]["move"]
        for_black = each["win_rate"] if each["color"] == "black" else 1 - each["win_rate"]
        assert 0 <= each["black_win_rate"] == pytest.approx(for_black, abs=1e-3)


def test_the_blunder_is_found_and_written_into_the_record(folder, monkeypatch):
    monkeypatch.setattr(files, "USUAL", verdicts.Standard(review.Budget(200), review.Budget(3000)))
    (folder / "game").write_text(BLUNDER)
    done = analyze("game", "--output=out", options=FAST[1:])
    (row,) = (line.split() for line in done.stdout.splitlines() if "blunder" in line)
    assert row[:3] == ["3", "Black", "▲３三角成"]
    assert "# Blunder: Black went from" in (folder / "out").read_text()
    moves = map(json.loads, analyze("game", "--json", options=FAST[1:]).stdout.splitlines())
    looked_again = [each["candidates"][0]["visits"] > 200 for each in moves]
    assert looked_again[:4] == [False, False, True, True]  # the last move may be a suspect too


def test_a_seeded_review_repeats_whatever_else_is_asked(folder):
    (folder / "a.sgf").write_text(SGF, "utf-8")
    once = analyze("a.sgf", "--json").stdout
    assert analyze("a.sgf", "a.sgf", "--json", "--html=pages").stdout == 2 * once
    assert sorted(file.name for file in (folder / "pages").iterdir()) == ["a-2.html", "a.html"]


def test_komi_decides_a_counted_game(folder):
    (folder / "a.sgf").write_text("(;SZ[5]KM[0.5];B[cc];W[aa])")
    rates = [
        json.loads(analyze("a.sgf", "--json", *komi).stdout.splitlines()[-1])["black_win_rate"]
        for komi in ([], ["--komi=40"])
    ]
    assert rates[0] > 0.8 and rates[1] < 0.1


def test_go_is_reviewed_on_the_shipped_network_which_marks_no_inaccuracy(folder):
    # White lets four stones be captured.
    moves = "B[ee];W[ed];B[dd];W[fd];B[ec];W[fe];B[fc];W[ff];B[gd];W[cg];B[ge];W[cc];B[gf];W[ba]"
    (folder / "a.sgf").write_text(f"(;SZ[9]KM[6.5];{moves};B[fg];W[ab];B[ef])")
    rows = [json.loads(line) for line in analyze("a.sgf", "--json").stdout.splitlines()]
    assert rows[0]["engine"].startswith("the network sakiyomi-") and rows[-1]["black_score"] > 10
    marked = [row for row in rows if row["turning_point"]]
    assert marked and {row["grade"] for row in marked} <= {"mistake", "blunder"}
    assert "sakiyomi download go" in analyze("a.sgf").stdout.splitlines()[-1]
    by_playouts = analyze("a.sgf", "--preset=playouts").stdout
    assert "with playouts" in by_playouts and "download" not in by_playouts


def test_a_mate_problem_gets_its_solution(folder):
    (folder / "problem").write_text("3sks3/9/4S4/9/9/8B/9/9/9 b S2rb4g4n4l18p 1")
    (folder / "short").write_text(DIAGRAM.partition("手数")[0], "utf-8")
    assert analyze("short", "--ascii").stdout.endswith("+mate  mate in 1\n")
    entry = json.loads(analyze("problem", "--json").stdout)
    (row,) = entry["moves"]
    assert (entry["number"], entry["move"], entry["best"]) == (0, None, row["move"])
    board = read_record(folder / "problem").boards[0]
    for name in row["line"]:
        board = board.play(board.parse(name))
    assert board.outcome()[:2] == (0, "by checkmate") and row["mate_in"] == len(row["line"]) == 3


def test_a_problems_line_leaves_out_useless_interpositions(folder):
    (folder / "problem").write_text("9/9/9/1B7/9/7+S1/7+R1/9/8k b rb4g3s4n4l18p 1")
    entry = json.loads(analyze("problem", "--json").stdout)
    assert (entry["moves"][0]["mate_in"], entry["remark"]) == (1, "")


def test_a_problem_without_a_mate_is_called_that(folder):
    (folder / "problem").write_text("4k4/9/9/9/9/9/9/9/9 b P2r2b4g4s4n4l17p 1")
    assert "There is no mate by checks." in analyze("problem").stdout


def test_a_note_counts_the_moves_to_a_mate():
    game = parse_record(b"3sks3/9/4S4/9/9/8B/9/9/9 b S2rb4g4n4l18p 1 moves 1f5b+ 4a5b S*4b")
    player = shogi_player(playouts=300)
    notes = report.notes(review.review_game(game, player, lambda *_: None, with_ownership=False))
    assert [note.mate_in for note in notes] == [2, 1, None]
    written = parse_record("1 ７六歩(77)\n".encode()).annotate([notes[0]._replace(line=())])
    assert "*#詰み=先手勝ち:2手\n" in written.decode()


def test_a_go_position_gets_its_candidates(folder):
    (folder / "a.sgf").write_text("(;SZ[5]KM[0.5])")
    entry = json.loads(analyze("a.sgf", "--json", "--html=a.html").stdout)
    rows = analyze("a.sgf").stdout.splitlines()[-len(entry["moves"]) :]
    assert [row.split()[0] for row in rows] == [each["move"] for each in entry["moves"]]
    assert entry["best"] == "C3" and "visits" in rows[0]


def test_a_composed_position_and_a_foul(folder):
    (folder / "a").write_text("7pk/7p1/7p1/7p1/7p1/7p1/7p1/7p1/7p1 b 2R4L4s4n 1 moves L*1c N*1b")
    (folder / "b").write_text("1 ７六歩(77)\n2 ３五歩(33)\n3 反則勝ち", "utf-8")
    done = analyze("a", "b", "--json")
    assert (done.exit_code, len(done.stdout.splitlines())) == (1, 3)
    assert done.stderr.startswith("Error: b: line 2: move 2: illegal move")


def test_no_original_is_ever_written_to(folder):
    (folder / "a.kif").write_text(KIF, "utf-8")
    (folder / "link.kif").hardlink_to(folder / "a.kif")
    for flag in ("--output=a.kif", "--output=link.kif", "--output=.", "--html=./a.kif"):
        done = analyze("a.kif", flag)
        assert (done.exit_code, done.stdout) == (1, "") and "replace an original" in done.stderr
    assert "can't write no/b.kif" in analyze("a.kif", "--output=no/b.kif").stderr
    assert analyze("a.kif", "--output=b/").exit_code == 0
    assert (folder / "a.kif").read_text("utf-8") == KIF
    assert names_of(read_record(folder / "b" / "a.kif")) == RECORDS["kif"][1]


@pytest.mark.parametrize("flag", ["--html", "--output"])
def test_only_an_unchanged_earlier_result_is_replaced(folder, flag):
    (folder / "a.sgf").write_text("(;SZ[5];B[cc])")
    assert [analyze(flag, "result", "a.sgf").exit_code for _ in range(2)] == [0, 0]
    other_kind = {"--html": "--output", "--output": "--html"}[flag]
    assert "won't replace result" in analyze(other_kind, "result", "a.sgf").stderr
    contents = {
        "result": (folder / "result").read_bytes() + b"mine",
        "lesson.sgf": b"(;SZ[5];B[cc]C[Good])(;SZ[5];B[aa])",
        "unreadable.kif": b"\xff what",
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
        done = analyze(flag, name, "a.sgf")
        assert (done.exit_code, done.stdout) == (1, "") and f"won't replace {name}" in done.stderr
        assert (folder / name).read_bytes() == content
    assert analyze(flag, "lesson.sgf", "a.sgf", "--force").exit_code == 0
    assert b"Good" not in (folder / "lesson.sgf").read_bytes()


def test_every_target_is_checked_before_the_first_review(folder):
    (folder / "out").mkdir()
    for name in ("a.sgf", "b.sgf", "out/b.sgf"):
        (folder / name).write_text("(;SZ[5];B[cc])")
    done = analyze("a.sgf", "b.sgf", "--output=out")
    assert (done.exit_code, done.stdout) == (1, "") and "won't replace" in done.stderr
    assert [file.name for file in (folder / "out").iterdir()] == ["b.sgf"]
    assert "are both" in analyze("a.sgf", "--output=c", "--html=out/../c").stderr


def test_a_file_that_appears_during_the_review_is_kept_and_so_is_the_review(folder, monkeypatch):
    (folder / "a.sgf").write_text("(;SZ[5];B[cc])")
    monkeypatch.setattr(report, "summary", lambda *_: str((folder / "b.sgf").write_text("x")))
    done = analyze("a.sgf", "--output=b.sgf")
    assert done.exit_code == 1 and "Wrote b-2.sgf" in done.stderr
    assert (folder / "b.sgf").read_text() == "x" and "SBKV" in (folder / "b-2.sgf").read_text()


def test_names_stay_text_in_the_terminal(folder):
    (folder / "a\x1b.sgf").write_text("(;SZ[5]PB[\x1b[2Jx\x07]RE[\x9b1m];B[cc])", "utf-8")
    shown = analyze("a\x1b.sgf").stdout
    assert "\\x1b[2Jx\\x07" in shown and shown.replace("\n", "").isprintable()


@pytest.mark.parametrize(("preset", "score"), [("best", -0.5), ("playouts", None)])
def test_a_finished_game_of_go_ends_on_its_count(folder, preset, score):
    (folder / "a.sgf").write_text("(;SZ[6]KM[0.5]RU[Chinese]AB[ca:cf]AW[da:df];B[];W[])")
    last = json.loads(analyze("a.sgf", "--json", f"--preset={preset}").stdout.splitlines()[-1])
    assert (last["black_win_rate"], last["black_score"], last["exact"]) == (0, score, False)


def test_a_problem_with_its_solution_is_solved_throughout(folder):
    start = "sfen 7nl/6s2/5N2k/6G2/9/9/9/9/9 b 2RG2b2g3s2n3l18p 1"
    line = "R*3c 2a3c G*2d 1c1b 3d2c 3b2c R*1c 1b2a 1c2c+ P*2b S*3b"
    (folder / "a.usi").write_text(f"{start} moves {line}")
    rows = [json.loads(row) for row in analyze("a.usi", "--json").stdout.splitlines()]
    assert [row["candidates"][0]["mate_in"] for row in rows] == [*range(11, 0, -1)]
    assert all(row["black_win_rate"] == 1 and not row["turning_point"] for row in rows)


def test_a_problems_positions_get_the_given_time_and_say_what_is_unproved(folder, monkeypatch):
    find_mate, times = ShogiPlayer.find_mate, set()

    def unproved_at_first(player, position, seconds, **options):
        times.add(seconds)
        found = find_mate(player, position, seconds, **options)
        return replace(found, is_proved=position.plies > 0)

    monkeypatch.setattr(ShogiPlayer, "find_mate", unproved_at_first)
    (folder / "a.usi").write_text(
        "sfen 3sks3/9/4S4/9/9/8B/9/9/9 b S2rb4g4n4l18p 1 moves 1f5b+ 4a5b"
    )
    remark = "This line mates, but is not proved the shortest."
    assert f"At move 1: {remark}" in analyze("a.usi", "--seconds=7", "--html=a.html").stdout
    assert remark in (folder / "a.html").read_text() and max(times) == 7
    rows = map(json.loads, analyze("a.usi", "--json").stdout.splitlines())
    assert [row["remark"] for row in rows] == [remark, ""]


def test_the_copy_of_a_position_is_not_passed_off_as_a_review(folder):
    (folder / "a.sgf").write_text("(;SZ[5]AB[cc])")
    assert "Wrote b.sgf, without the review" in analyze("a.sgf", "--output=b.sgf").stderr
