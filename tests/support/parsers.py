"""Every parser of ours as a function of bytes, with samples. Each may raise only InputError."""

import contextlib
import tempfile
from pathlib import Path

from sakiyomi.engine.daifugo.rules.position import Position
from sakiyomi.engine.errors import InputError
from sakiyomi.engine.go.settings import SETTINGS
from sakiyomi.engine.search.settings import Settings
from sakiyomi.protocols.csa.summary import parse_summary
from sakiyomi.protocols.records import daifugo
from sakiyomi.protocols.records.go import read as go
from sakiyomi.protocols.records.go.sgf import reader as sgf
from sakiyomi.protocols.records.notes import Note
from sakiyomi.protocols.records.othello import obf
from sakiyomi.protocols.records.othello import read as othello
from sakiyomi.protocols.records.shogi import read as shogi
from sakiyomi.protocols.uecda import tables
from sakiyomi.protocols.usi.client import make_reply
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.records.read import parse_record
from sakiyomi.scripts.boards.shogi import ShogiBoard
from sakiyomi.scripts.cli.options import choose
from sakiyomi.scripts.play.daifugo import cards
from sakiyomi.scripts.play.daifugo import series as daifugo_series
from support.outside import ROOT
from support.records import RECORDS, names_of

SUMMARY = (
    "Game_ID:g\nName+:a\nName-:b\nYour_Turn:+\nBEGIN Time\nTime_Unit:1sec\nTotal_Time:600\n"
    "Byoyomi:10\nEND Time\nBEGIN Position\nPI82HI\n-\n-3334FU,T1\nEND Position"
)
HAND = daifugo.parse_cards("H5S5H6C9D9STJK")


def text(data):
    return data.decode(errors="replace")


def record(data):
    """Whatever is read must also be annotated, and then still hold the same game."""
    game = parse_record(data)
    written = game.annotate([Note("one\ntwo", 0.5, 1.0, (move,)) for move in game.moves])
    try:
        again = parse_record(written)
    except InputError as error:
        raise AssertionError(f"the annotated record is refused: {error}") from error
    assert names_of(again) == names_of(game)


def typed_move(data):
    for board in (GoBoard.start(9, None, 0, "chinese"), OthelloBoard(), ShogiBoard()):
        with contextlib.suppress(InputError):
            move = board.parse(text(data))
            assert board.play(move) and move in board.legal_moves()
            return
    raise InputError("no game takes it")


def typed_cards(data):
    legal = Position([HAND, 0, 0, 0, 0], counts=[7] * 5, mover=0).legal_moves()
    assert cards.parse_move(text(data), HAND, legal, "") in legal


def config(data):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "c.toml")).write_bytes(data)
        choose("go", config=file)


def collection(read):
    def parse(data):
        for game in [game for game in read(data) if isinstance(game, InputError)]:
            raise game

    return parse


def table(data):
    data = data[: tables.TABLE.size].ljust(tables.TABLE.size, b"\0")
    for read in (tables.read_hello, tables.read_status, tables.read_hand):
        with contextlib.suppress(InputError):
            read(data)
    tables.read_play(data)


def samples(*names):
    return [RECORDS[name][0] for name in names]


def stored(name):
    return (ROOT / "tests" / name).read_bytes()


PARSERS = {
    "record": (record, [*samples(*RECORDS), RECORDS["kif"][0].decode().encode("cp932")]),
    "sgf": (collection(sgf.read_games), samples("sgf")),
    "go": (collection(go.read_games), samples("gib", "ngf", "ugf")),
    "shogi": (
        collection(shogi.read_games),
        samples("jkf", "kif", "ki2", "csa", "diagram", "usi", "sfen"),
    ),
    "othello": (
        collection(othello.read_games),
        samples("ggf", "transcript", "wthor", "pgn", "edax", "board"),
    ),
    "obf": (obf.read_problems, [b"-" * 27 + b"OX------XO" + b"-" * 27 + b" X; F5:+0; D3:-2;"]),
    "daifugo log": (
        lambda data: daifugo.parse_game(text(data)),
        stored("protocols/records/daifugo-v1.txt").splitlines()[2:],
    ),
    "daifugo save": (daifugo_series.read, [stored("scripts/play/saved-v1/daifugo.json")]),
    "typed move": (typed_move, [move.encode() for move in ("d4", "P7g-7f", "+7776FU", "５八金右")]),
    "typed cards": (typed_cards, [b"9 9", b"JK(H7) H5 H6", "♠10".encode()]),
    "config": (config, [b'version = 1\npreset = "plain"\nseconds = 1.5\nrules = "aga"\n']),
    "setting": (lambda data: Settings(SETTINGS, {"seed": text(data)}), [b"12", b"none"]),
    "csa summary": (lambda data: parse_summary(text(data).split("\n")), [SUMMARY.encode()]),
    "usi info": (
        lambda data: make_reply("7g7f", text(data).split("\n")),
        [b"info nodes 5 score cp -3 pv 7g7f P*5e\ninfo score mate + string x"],
    ),
    "uecda table": (table, [tables.play_table(daifugo.parse_play("H5h6H7")), tables.hello("me")]),
}


def check(name, data):
    """Return whether a parser takes the data. Its refusal must be one printable line."""
    try:
        PARSERS[name][0](data)
    except InputError as error:
        assert str(error).isprintable() and 0 < len(str(error)) < 1000, str(error)
        return False
    return True
