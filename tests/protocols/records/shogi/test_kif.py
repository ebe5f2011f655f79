import random

import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.shogi.rules.notation import move_name, parse_move
from sakiyomi.engine.shogi.rules.pieces import BLACK, WHITE
from sakiyomi.engine.shogi.rules.sfen import START, parse_sfen, write_position, write_sfen
from sakiyomi.protocols.records.shogi import japanese
from sakiyomi.protocols.records.shogi.read import read_games
from support.records import DIAGRAM, KI2, KIF


def read(text):
    (game,) = read_games(text.encode())
    return game


def test_names_times_comments_and_the_ending():
    game = read(KIF)
    assert (game.black, game.white, game.winner) == ("羽生", "谷川", WHITE)
    assert game.seconds == (2, 65, 6, 1, 1, 1)
    assert (game.comment, game.comments[:2]) == ("始め", ("角道", ""))
    assert (read(KI2).comments[2], read(KI2).winner) == ("角換わり", WHITE)


def test_a_diagram():
    assert write_sfen(read(DIAGRAM).start) == "4k4/9/4+P4/9/9/9/9/9/9 b G2r13p 1"
    assert read("後手番\n" + DIAGRAM.partition("手数")[0]).position.to_move == WHITE


@pytest.mark.parametrize("words", ["残り全部", "残り全て", "残りすべて　", "残り駒全部", "残り"])
def test_the_defender_may_hold_all_the_rest(words):
    start = read(DIAGRAM.replace("飛二　歩十三", words)).start
    assert write_sfen(start) == "4k4/9/4+P4/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1"


def test_a_handicap_lets_white_begin():
    assert write_position(read("手合割：二枚落ち\n△６二銀").position) == (
        "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1 moves 7a6b"
    )


def test_a_game_lost_by_a_foul_ends_before_it():
    game = read("1 ７六歩(77)\n2 ３五歩(33)\n3 反則勝ち")
    assert (game.position.plies, game.winner) == (1, BLACK)
    assert game.foul.startswith("line 2: move 2: illegal move 3c3e")


SPELLED_OUT = str.maketrans({"杏": "成香", "圭": "成桂", "全": "成銀"})
GOLDS, DRAGONS = "k8/9/9/9/9/9/9/5G3/3GGG2K b - 1", "k8/9/9/9/9/9/9/9/6+R+RK b - 1"


@pytest.mark.parametrize(
    ("sfen", "text", "move"),
    [
        (GOLDS, "▲５八金左", "6i5h"),
        (GOLDS, "▲５八金直", "5i5h"),
        (GOLDS, "▲５八金右上", "4i5h"),
        (GOLDS, "▲５八金寄", "4h5h"),
        ("k8/9/9/9/9/9/9/9/4G3K b G 1", "▲５八金打", "G*5h"),
        ("k8/9/9/9/9/9/9/9/4G3K b G 1", "▲５五金", "G*5e"),
        (DRAGONS, "▲２八龍左", "3i2h"),
        (DRAGONS, "▲２八龍右", "2i2h"),
        ("3g1g2k/9/9/9/9/9/9/9/K8 w - 1", "△５二金右", "6a5b"),
        ("k8/9/9/4S4/9/9/9/9/K8 b - 1", "▲５三銀不成", "5d5c"),
    ],
)
def test_words_that_tell_pieces_apart(sfen, text, move):
    position = parse_sfen(sfen)
    assert move_name(japanese.parse_move(position, japanese.MOVE.fullmatch(text))) == move
    assert japanese.ki2_move(position, parse_move(move)) == text


@pytest.mark.parametrize("board", ["4+P4/3+P1+P3/3+P+P+P3", "3S1S3/9/3SS4", "9/3+B5/4+B4"])
def test_every_way_to_one_square_has_words_of_its_own(board):
    position = parse_sfen(f"9/9/9/{board}/9/9/9 b - 1")
    for move in position.legal_moves():
        found = japanese.MOVE.fullmatch(japanese.ki2_move(position, move))
        assert japanese.parse_move(position, found) == move


def test_every_written_move_reads_back_and_kif_agrees_with_cshogi():
    kif = pytest.importorskip("cshogi.KIF")
    board, rng, position = pytest.importorskip("cshogi").Board(), random.Random(3), START
    for _ in range(150):
        moves = position.legal_moves()
        for move in rng.sample(moves, min(len(moves), 8)):
            for write in (japanese.kif_move, japanese.ki2_move):
                found = japanese.MOVE.fullmatch(write(position, move))
                assert japanese.parse_move(position, found) == move
        before = board.peek() if position.previous else None
        theirs = kif.move_to_kif(board.push_usi(move_name(move)), before)
        assert japanese.kif_move(position, move) == theirs.translate(SPELLED_OUT)
        position = position.play(move)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (KIF.replace("３四歩(33)", "３五歩(33)"), "line 9: move 2: illegal move 3c3e for White"),
        (KIF.replace("３四歩(33)", "３四金(33)"), "no such piece is on that square"),
        (KIF.replace("   4 同", "   9 同"), "line 11: expected move 4, not move 9"),
        (KIF[: KIF.index("角成") + 1], "line 10: move 3: '２二角' lacks its origin"),
        (KIF[: KIF.index("(88)") + 2], "line 10: move 3: invalid move"),
        (KI2.replace("金右", "金"), "line 5: move 6: '△５二金' could be 4a5b or 6a5b"),
        (KI2.replace("△３四", "▲３四"), "line 3: move 2: illegal move '▲３四歩': White is to move"),
        ("▲７六歩 △３", "line 1: move 2: invalid move '△３'"),
        ("▲７六歩 △３四歩 x ▲２六歩 まで3手で中断", "line 1: move 3: invalid move 'x"),
        (KIF.partition("手数")[0], "line 4: the record stops before its moves"),
        ("▲同歩", "names the last move's square"),
        ("▲７六歩\nwhat", "line 2: expected a move, not 'what'"),
        ("手合割：その他\n△３四歩", "the board is missing"),
        (DIAGRAM.replace("v玉", "v象"), "line 4: unknown piece '象'"),
        (DIAGRAM.replace("飛二", "飛三"), "too many pieces: 3 rooks"),
        (DIAGRAM.replace("飛二", "玉"), "line 1: '玉' can't be in hand"),
    ],
)
def test_errors_name_their_place(text, message):
    error = read(text)
    assert isinstance(error, InputError) and message in str(error)
