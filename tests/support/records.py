"""A short game in each format of record, and the moves that it must give."""

import struct

SHOGI = "7g7f 3c3d 8h2b+ 3a2b B*4e 6a5b"
OTHELLO = "f5 d6 c3 d3 c4"

KIF = """\
#KIF version=2.0 encoding=Shift_JIS
手合割：平手
先手：羽生
後手：谷川
手数----指手---------消費時間--
*始め
   1 ７六歩(77)   ( 0:02/00:00:02)
*角道
   2 ３四歩(33)   ( 1:05/00:01:05)+
   3 ２二角成(88) ( 0:06/00:00:08)
   4 同　銀(31)   ( 0:01/00:01:06)
   5 ４五角打     ( 0:01/00:00:09)+
   6 ５二金(61)   ( 0:01/00:01:07)
   7 投了         ( 0:01/00:00:10)
まで6手で後手の勝ち

変化：5手
   5 ８八銀(79)

変化：2手
   2 ８四歩(83)
   3 ２六歩(27)+

変化：3手
   3 ６八銀(79)
"""
KI2 = """\
先手：羽生
後手：谷川
▲７六歩 △３四歩 ▲２二角成
*角換わり
△同　銀 ▲４五角 △５二金右
まで6手で後手の勝ち
"""
CSA = """\
V2.2
N+羽生
N-谷川
PI
+
+7776FU,T1
'角道
-3334FU
T2
+8822UM,T0,-3122GI
+0045KA
-6152KI
%TORYO
"""
DIAGRAM = """\
後手の持駒：飛二　歩十三
  ９ ８ ７ ６ ５ ４ ３ ２ １
+---------------------------+
| ・ ・ ・ ・v玉 ・ ・ ・ ・|一
| ・ ・ ・ ・ ・ ・ ・ ・ ・|二
| ・ ・ ・ ・ と ・ ・ ・ ・|三
""" + "".join(f"|{' ・' * 9}|{rank}\n" for rank in "四五六七八九")
DIAGRAM += """\
+---------------------------+
先手の持駒：金
手数----指手---------消費時間--
   1 ５二金打
   2 詰み
"""
SGF = """\
(;GM[1]SZ[9]KM[7]PB[井山]PW[山下]XX[mine]C[始め]
;B[ee]C[centre];W[cc](;B[gc];W[])(;B[cg]C[instead]))
(;SZ[9];B[aa])
"""
GGF = "(;GM[Othello]PB[a]PW[b]XX[mine]TY[8]B[F5//2.4]W[d6/0.50/0.1]B[c3]W[d3]B[c4];)\n"
GIB = """\
\\HS
\\[GAMEBLACKNAME=kuro (3D)\\]
\\[GAMEWHITENAME=shiro (2K)\\]
\\[GAMEINFOMAIN=GBKIND:3,GRLT:1,ZIPSU:35,DUM:0,GONGJE:5,TCNT:3\\]
\\HE
\\GS
2 1 0
4 0 &4
INI 0 1 3 &4
STO 0 2 2 16 15
SKI 0 3
STO 0 4 2 0 1
\\GE
"""
NGF = """\
Rated game
9
shiro      2K*
kuro       3D*
www.example.com
0
0
6
20240102 [10:00]
5
Black loses on time!
3
PMABBFFFF
PMACWAAAA
PMADBBCCB
"""
UGF = """\
[Header]
Ver=UGF3,200
Rule=JPN
Size=9
Hdcp=2,0.50
Winner=B,2.50
CoordinateType=IGS
PlayerB=kuro,3d,,
PlayerW=shiro,2k,,
[Data]
AB,B1,0,0
GG,B1,0,0
EC,W1,1,4
YA,B1,2,1
[Figure]
.Fig,0,0
"""
JKF = """\
{"header": {"先手": "羽生", "後手": "谷川"}, "initial": {"preset": "HIRATE"}, "moves": [
{"comments": ["始め"]},
{"move": {"color": 0, "from": {"x": 7, "y": 7}, "to": {"x": 7, "y": 6}, "piece": "FU"},
 "time": {"now": {"m": 1, "s": 5}}, "comments": ["角道"]},
{"move": {"to": {"x": 3, "y": 4}, "piece": "FU"},
 "forks": [[{"move": {"to": {"x": 8, "y": 4}, "piece": "FU"}, "comments": ["居飛車"]}]]},
{"move": {"from": {"x": 8, "y": 8}, "to": {"x": 2, "y": 2}, "piece": "UM"}},
{"move": {"same": true, "piece": "GI"}},
{"move": {"color": 0, "to": {"x": 4, "y": 5}, "piece": "KA"}},
{"move": {"to": {"x": 5, "y": 2}, "piece": "KI", "relative": "R"}},
{"special": "TORYO"}]}
"""
PGN = """\
[Black "kuro"]
[White "shiro"]
[Result "30-34"]
[FEN "8/8/8/3pP3/3Pp3/8/8/p7 b - - 0 1"]

1. f5 {the usual} d6 (1... f6 2. e6) 2. c3! d3 $1
3. c4 0-1
"""
BOARD = "X" + "-" * 26 + "OX------XO" + "-" * 27

TEXTS = {
    "gib": (GIB, "R4 pass A18"),
    "ngf": (NGF, "E5 pass A8"),
    "ugf": (UGF, "E3 pass"),
    "jkf": (JKF, SHOGI),
    "pgn": (PGN, OTHELLO),
    "quarry": ("(;GM[2]SZ[8]C[mine];B[fe];W[df];B[cc];W[dc];B[cd])\n", OTHELLO),
    "edax": ("(;GM[2]AB[e4][d5][a1]AW[d4][e5]PL[B]B[f5];W[d6];B[c3];W[d3];B[c4];)\n", OTHELLO),
    "board": (f"{BOARD} X\nf5 d6 c3 d3 c4\n", OTHELLO),
    "kif": (KIF, SHOGI),
    "ki2": (KI2, SHOGI),
    "csa": (CSA, SHOGI),
    "diagram": (DIAGRAM, "G*5b"),
    "usi": (f"position startpos moves {SHOGI}\nstartpos\n", SHOGI),
    "sfen": ("4k4/9/4+P4/9/9/9/9/9/9 b G2r 1 moves G*5b\n", "G*5b"),
    "sgf": (SGF, "E5 C7 G7 pass"),
    "ggf": (GGF, OTHELLO),
    "transcript": ("f5d6c3d3c4\nf5f6\n", OTHELLO),
    "wrapped": ("Round 1\n1. F5 D6\n2. C3 D3\n3. C4\n", OTHELLO),
}
WTHOR = struct.pack(
    "<4BIHHBB2xHHHBB60s",
    20,
    1,
    1,
    1,
    1,
    0,
    2001,
    8,
    0,
    7,
    1,
    2,
    32,
    32,
    bytes([56, 64, 33, 34, 43]),
)
RECORDS = {name: (text.encode(), moves) for name, (text, moves) in TEXTS.items()}
RECORDS["wthor"] = WTHOR, OTHELLO


def names_of(game):
    return " ".join(board.name(move) for board, move in zip(game.boards, game.moves, strict=False))
