import random
import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from sakiyomi.scripts.boards.diagrams import picture
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.records.read import read_record
from sakiyomi.scripts.cli.console import Style
from sakiyomi.scripts.main import main
from sakiyomi.scripts.play import setup as play_setup
from support.commands import run
from support.outside import katago_network, shared
from support.records import KIF, names_of

pytestmark = pytest.mark.usefixtures(
    "compiled", "compiled_shogi", "compiled_othello", "compiled_daifugo"
)
FAST = "--threads=1", "--seed=1", "--memory=16"
SAVED = Path(__file__).with_name("saved-v1")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_: tmp_path / "data")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return tmp_path


def play(game, lines, *options):
    typed = "".join(f"{line}\n" for line in lines.split(";") if line)
    return CliRunner().invoke(main, ["play", game, *FAST, *options], typed, catch_exceptions=False)


def boards(output):
    return re.findall(r"(?s)\n\n(Game . of.*?(?:hand:[^\n]*|(?=\n\nYou f))|  .*?\n(?=\n))", output)


@pytest.mark.parametrize("game", ["go", "shogi", "othello", "daifugo"])
def test_a_whole_game_ends_and_is_kept(game, folder, monkeypatch, capsys):
    rng, tables, session = random.Random(1), [], play_setup.Session
    monkeypatch.setattr(play_setup, "Session", lambda t, *a: tables.append(t) or session(t, *a))

    def ask(prompt):
        return "quit" if prompt == "Game over> " else rng.choice(tables[0].legal_moves())

    monkeypatch.setattr(play_setup, "_ask", ask)
    options = {"go": ["--size=5"], "daifugo": ["--games=4"]}.get(game, ["--color=white"])
    main(["play", game, "--level=medium", *FAST, *options], standalone_mode=False)
    output = capsys.readouterr().out
    assert re.search("Sakiyomi wins|You finish (joint )?[345]", output)
    assert not re.search("Illegal|Invalid|could be|won't do", output)
    resumed = boards(play(game, "", "--resume").output)[-1]
    assert resumed.upper() == boards(output)[-1].upper()  # playouts judge the dead stones anew
    assert len(list((folder / "data" / "games").iterdir())) == 1


@pytest.mark.parametrize(
    ("game", "move"), [("go", "e5"), ("shogi", "P-7f"), ("othello", "F5"), ("daifugo", "10s")]
)
def test_hints_and_mistakes_change_nothing_and_undo_and_saving_restore(game, move):
    lines = f"undo;hint;zz;\x1b[2J;help;board;{move};save one;undo;resign;undo"
    output = play(game, lines, "--playouts=50").output
    first, same, moved, *restored = boards(output)
    assert "no move of yours" in output and "\x1b" not in output
    assert first == same != moved and restored == [first] * 3
    (file,) = Path().glob("one.*")
    assert boards(play(game, "undo", f"--resume={file}").output) == [moved, first]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("go.sgf", "Your move (White)"),
        ("shogi.csa", "Black holds 角"),
        ("othello.ggf", "Black 3   O White 3"),
        ("daifugo.json", "To beat:   ♦6 by Fuyu"),
    ],
)
def test_version_1_saves_resume_and_newer_ones_are_refused(name, shown):
    file = Path(shutil.copy(SAVED / name, name))
    output = play(file.stem, "", f"--resume={name}").output
    assert "Level: hard." in output and shown in output
    file.write_text(re.sub('(version |"format": )1', r"\g<1>2", file.read_text()))
    assert "upgrade Sakiyomi" in play(file.stem, "", f"--resume={name}").stderr


def test_any_record_can_be_played_on_but_is_not_saved_over(folder):
    (folder / "a.kif").write_text(KIF, "utf-8")
    output = play("shogi", "2g2f;save a.kif;save b;save b", "--resume=a.kif").output
    assert "Won't replace a.kif" in output and output.count("Saved to b.csa") == 2
    assert (folder / "a.kif").read_text("utf-8") == KIF
    assert " B*4e 6a5b 2g2f " in names_of(read_record(folder / "b.csa"))


@pytest.mark.parametrize(
    ("game", "move", "addition"),
    [("go", "e5", "(;SZ[9];B[aa])"), ("shogi", "7g7f", "'mine"), ("othello", "f5", "mine")],
)
def test_a_save_is_saved_over_until_it_gains_something(game, move, addition):
    play(game, f"{move};save one")
    (file,) = Path().glob("one.*")
    assert "Saved to one." in play(game, "save", f"--resume={file}").output
    file.write_text(edited := file.read_text() + addition)
    assert f"Saved to {game}-" in play(game, "save", f"--resume={file}").output
    assert file.read_text() == edited


def test_what_another_program_writes_during_the_game_is_kept(folder, monkeypatch):
    seen = []

    def lines():
        yield from ("f5", "save one")
        (autosave,) = (folder / "data" / "games").iterdir()
        for file in (autosave, folder / "one.ggf"):
            file.write_text("theirs")
        yield from ("undo", "save", "save one")
        seen.extend(file.read_text() for file in (autosave, folder / "one.ggf"))
        yield from ("save one --force", "quit")

    typed = lines()
    monkeypatch.setattr(play_setup, "_ask", lambda _: next(typed))
    assert play("othello", "").output.count("Won't replace one.ggf") == 2
    assert seen == ["theirs", "theirs"]
    (beside,) = (folder / "data" / "games").glob("*-2.ggf")
    assert beside.read_bytes() == (folder / "one.ggf").read_bytes() != b"theirs"


def test_a_saved_daifugo_game_keeps_an_added_key(folder):
    edited = (SAVED / "daifugo.json").read_text().replace("{", '{"note": "mine", ')
    (folder / "a.json").write_text(edited)
    assert "Won't replace a.json" in play("daifugo", "save a", "--resume=a.json").output
    assert (folder / "a.json").read_text() == edited


def test_the_engine_gives_odds_and_moves_first():
    assert "1. Sakiyomi: △" in play("shogi", "", "--handicap=rook").output
    assert boards(play("go", "", "--handicap=4").output)[0].count("X") == 5  # one is the legend's


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("go --level 9", "unknown level '9'"),
        ("othello --size 9", "--size is not for othello"),
        ("shogi --handicap queen", "unknown handicap 'queen'"),
        ("go --handicap 1", "invalid number of stones"),
        ("go --resume", "no game of go to resume"),
        ("go --resume none.sgf", "none.sgf: no such file"),
        (f"go --resume {SAVED / 'shogi.csa'}", "a game of shogi, not of go"),
        (f"daifugo --resume {SAVED / 'go.sgf'}", "not a saved game of Daifugo"),
    ],
)
def test_a_bad_option_is_one_line(arguments, cause):
    game, *options = arguments.split(maxsplit=2)
    done = play(game, "", *options)
    assert (done.exit_code, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
    assert cause in done.stderr


def test_a_narrow_terminal_gets_ascii(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = run("play", "shogi", *FAST, stdin="７六歩\n7776\n")
    assert done.returncode == 0 and "1. You: 7g7f" in done.stdout and " K " in done.stdout


def test_colour_changes_no_layout():
    coloured = picture(OthelloBoard(), Style(color=True))
    assert "\x1b[" in coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == picture(OthelloBoard(), Style())


def test_shogis_own_words():
    output = play("shogi", "76歩;待った;▲投了;待った！;終了;board").output
    first, moved, *restored = boards(output)
    assert first != moved and restored == [first] * 3
    assert "Sakiyomi wins by resignation" in output and "Invalid" not in output


def test_a_beginner_is_told_the_rules_of_go():
    assert "White adds 7.5" in " ".join(play("go", "", "--level=beginner").output.split())
    assert "captured" not in play("go", "").output
    assert "that you took" in " ".join(play("go", "help", "--komi=6.5").output.split())


@pytest.mark.parametrize("is_network", [False, True])
def test_score_estimates_and_then_counts(folder, is_network):
    walls = "AB[ca:cg][bb]AW[da:dg][bf]"  # Black has 21 points, and White 28
    (folder / "a.sgf").write_text(f"(;SZ[7]KM[0.5]RU[Chinese]{walls}AB[ad][bd][be][bg]PL[B])")
    options = [f"--weights={katago_network('b6c96')}"] if is_network else ["--preset=playouts"]
    output = play("go", "score;pass;score", "--resume=a.sgf", *options).output
    assert "White leads by about 8 points, with komi. Undecided: 0 points." in output
    assert output.count(" 2  b o X O w w w") == 2
    assert output.count("Sakiyomi wins by 7.5 points") == 2


def test_the_rules_of_go_name_what_changes_the_count():
    def rules(*options):
        return " ".join(play("go", "help", "--color=black", *options).output.split())

    assert "0.5 (komi), and 4 for the handicap" in rules("--handicap=4", "--set=rules=chinese")
    assert "for the handicap" not in rules("--handicap=4", "--set=rules=japanese")
    assert "taken off" not in rules("--set=rules=cgos")


def test_a_count_marks_no_eye_of_a_seki_under_territory_scoring(folder):
    shutil.copy(shared("data/cases/go-seki-with-eyes.sgf"), folder / "a.sgf")
    output = play("go", "score", "--resume=a.sgf", "--preset=playouts").output
    rows = [line.split()[1:10] for line in output.splitlines() if line[:2].strip().isdecimal()]
    marks = [point for row in rows[-9:] for point in row]
    assert "b" not in marks[:5] and "w" not in marks[:5]
    assert marks.count("w") + 6.5 - marks.count("b") == 39.5
