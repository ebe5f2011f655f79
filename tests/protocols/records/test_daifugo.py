import lzma
from itertools import islice
from pathlib import Path

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.protocols.records.daifugo import (
    game_line,
    parse_game,
    parse_play,
    play_text,
    read_examples,
)
from support.outside import shared

VERSION_1 = Path(__file__).with_name("daifugo-v1.txt")


def moves_in(path):
    return [game.moves.tolist() for _, game in read_examples([path])]


def test_the_shared_games_are_legal_and_are_written_back_alike():
    with lzma.open(shared("data/daifugo/selfplay.txt.xz"), "rt") as file:
        for line in islice(file, 1500):
            assert game_line(parse_game(line)[0]) == line


@pytest.mark.parametrize("text", ["P", "JK", "S8d8C8", "d-D3D4", "SAS2s+", "S5H5D5C5x5", "H5h6H7"])
def test_plays_are_read_and_written(text):
    assert play_text(parse_play(text)) == text


@pytest.mark.parametrize(
    "text", ["", "S3S3", "S3S4", "S3H4D5", "s3", "S3x3", "S3h3d3", "S3JK", "S+"]
)
def test_other_texts_are_not_plays(text):
    with pytest.raises(InputError):
        parse_play(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_version_1_log_is_read_however_it_was_saved(tmp_path, encoding):
    file = tmp_path / "saved.TXT"
    file.write_text(VERSION_1.read_text(), encoding, newline="\r\n")
    assert len(moves_in(VERSION_1)) == 3
    assert moves_in(tmp_path) == moves_in(VERSION_1)


@pytest.mark.parametrize(
    ("field", "change", "cause"),
    [
        (0, lambda text: "x", "not a game's number"),
        (1, lambda text: "00123", "the seats must be"),
        (3, lambda text: text[2:], "not the 53 cards"),
        (4, lambda text: "-", "the transfers are not"),
        (4, lambda text: text.replace(">", "<"), "the transfers are not"),
        (5, lambda text: text.partition(" ")[2], "turn 1 is against the rules"),
        (5, lambda text: text.rpartition(" ")[0], "don't lead to the result"),
        (5, lambda text: text * 100, "longer than the limit"),
        (6, lambda text: text[::-1], "don't lead to the result"),
        (6, lambda text: text + "|", "7 fields"),
    ],
)
def test_a_bad_game_is_named_and_the_rest_are_read(tmp_path, field, change, cause):
    good = next(line for line in VERSION_1.read_text().splitlines() if ">" in line)
    fields = good.split("|")
    fields[field] = change(fields[field])
    (tmp_path / "games.txt").write_text("|".join(fields) + "\n" + good)
    (_, bad), (_, game) = read_examples([tmp_path])
    assert str(bad).startswith("line 1: ") and cause in str(bad)
    assert not isinstance(game, InputError)


def test_a_newer_log_is_refused(tmp_path):
    (tmp_path / "new.txt").write_text(VERSION_1.read_text().replace("version 1", "version 2"))
    ((_, error),) = read_examples([tmp_path])
    assert "upgrade Sakiyomi" in str(error)
