"""`sakiyomi kata-analysis`, through a real process."""

import json
import subprocess
import threading

import pytest

from support import katago
from support.commands import assert_one_line, run
from support.networks import RandomNetwork
from support.outside import SAKIYOMI
from support.wire import PATIENCE, Wire

pytestmark = pytest.mark.usefixtures("compiled")

QUERY = {
    "id": "q", "rules": "chinese", "boardXSize": 9, "boardYSize": 9, "maxVisits": 20,
    "moves": [["B", "E5"], ["W", "(2,1)"]],
}  # fmt: skip
ENDLESS = {"maxVisits": 10_000_000, "reportDuringSearchEvery": 0.05}


class Engine(Wire):
    def __init__(self, weights):
        super().__init__(f"--weights={weights}", protocol="kata-analysis")

    def query(self, **changes):
        self.send(json.dumps(QUERY | changes))

    def read(self):
        return json.loads(self.line())

    def final(self):
        return next(reply for reply in iter(self.read, None) if not reply.get("isDuringSearch"))

    def answer(self, **changes):
        self.query(**changes)
        return self.read()

    def act(self, action, **more):
        self.send(json.dumps({"id": "a", "action": action, **more}))


@pytest.fixture(scope="module")
def weights(tmp_path_factory):
    return RandomNetwork(14).write(tmp_path_factory.mktemp("network"))


@pytest.fixture(scope="module")
def engine(compiled, weights):
    with Engine(weights) as engine:
        yield engine


def test_a_result(engine):
    wanted = dict.fromkeys(("includeOwnership", "includeMovesOwnership", "includePolicy"), True)
    found = engine.answer(**wanted, analysisPVLen=1)
    root, moves, policy = found["rootInfo"], found["moveInfos"], found["policy"]
    assert (found["id"], found["turnNumber"], found["isDuringSearch"]) == ("q", 2, False)
    assert (root["currentPlayer"], root["visits"]) == ("B", 20)
    assert sum(move["visits"] for move in moves) == 19
    assert [index for index, share in enumerate(policy) if share == -1] == [11, 40]
    assert len(policy) == 82 and sum(policy) == pytest.approx(-1)
    assert {len(each["ownership"]) for each in (found, *moves)} == {81}
    assert max(len(move["pv"]) for move in moves) == 2


def test_one_visit_gives_the_networks_own_view(engine):
    found = engine.answer(maxVisits=1)
    root = found["rootInfo"]
    assert (found["moveInfos"], root["visits"], root["winrate"]) == ([], 1, root["rawWinrate"])


def test_the_point_of_view(engine):
    def seen_by(**settings):
        query = {"moves": [["B", "E5"]], "maxVisits": 1, "includeOwnership": True}
        found = engine.answer(**query, overrideSettings=settings)
        return [
            found["rootInfo"]["winrate"] - 0.5,
            found["rootInfo"]["scoreLead"],
            *found["ownership"],
        ]

    black, white, mover = (
        seen_by(reportAnalysisWinratesAs=s) for s in ("BLACK", "WHITE", "SIDETOMOVE")
    )
    assert seen_by() == black != white == mover
    assert black == pytest.approx([-each for each in white], abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "player"),
    [
        ({"moves": [["W", "A1"]], "analyzeTurns": [0]}, "W"),
        ({"moves": [["W", "A1"], ["W", "pass"], ["B", "pass"]]}, "W"),
        ({"moves": [], "initialStones": [["B", "C3"], ["B", "G7"]]}, "W"),
        ({"moves": [], "initialStones": [["B", "C3"], ["W", "G7"]]}, "B"),
        ({"moves": [], "initialPlayer": "w"}, "W"),
    ],
)
def test_whose_turn_it_is(engine, changes, player):
    assert engine.answer(**changes)["rootInfo"]["currentPlayer"] == player


def test_a_real_network_sees_the_komi_the_handicap_and_who_owns_what():
    stones = [["B", "C7"], ["B", "G7"], ["B", "E7"], ["B", "E5"]]
    with Engine(katago.network("b6c96")) as engine:
        query = {"moves": [["W", "E2"]], "initialStones": stones, "includeOwnership": True}
        found = engine.answer(**query, komi=0, whiteHandicapBonus=0)
        assert found["rootInfo"]["winrate"] > 0.9 and found["moveInfos"][0]["scoreLead"] > 10
        assert sum(found["ownership"][:9]) > sum(found["ownership"][-9:]) + 3
        assert engine.answer(**query, komi=90)["rootInfo"]["winrate"] < 0.1
        with_bonus = engine.answer(**query, komi=-4)["rootInfo"]["rawLead"]
        assert with_bonus == found["rootInfo"]["rawLead"]


def test_avoided_and_allowed_moves(engine):
    def searched(field, *moves, player="B"):
        found = engine.answer(**{field: [{"player": player, "moves": moves, "untilDepth": 1}]})
        return {move["move"] for move in found["moveInfos"]}

    usual = searched("allowMoves", "E5", player="W")
    assert usual and not usual & searched("avoidMoves", *usual)
    assert searched("allowMoves", "A1", "E5") == {"A1"}
    assert searched("allowMoves", "E5") == set()


def test_priorities_and_terminating(engine):
    engine.query(id="long", **ENDLESS, overrideSettings={"maxTime": 1000})
    assert engine.read()["isDuringSearch"]
    engine.query(id="low", priority=-1)
    engine.query(id="turns", analyzeTurns=[0, 1, 2], priorities=[1, 9, 5])
    engine.act("terminate", terminateId="turns", turnNumbers=[1])
    engine.act("terminate", terminateId="long")
    replies = [engine.final() for _ in range(7)]
    assert [reply["terminateId"] for reply in replies if "action" in reply] == ["turns", "long"]
    results = [(r["id"], r["turnNumber"], "rootInfo" in r) for r in replies if "action" not in r]
    assert results == [
        ("turns", 1, False),
        ("long", 2, True),
        ("turns", 2, True),
        ("turns", 0, True),
        ("low", 2, True),
    ]


def test_pondering_gives_way_and_then_goes_on(engine):
    assert engine.answer(id="ponder", **ENDLESS, priority=9)["isDuringSearch"]
    engine.query()
    assert engine.final()["id"] == "q"
    assert engine.read()["id"] == "ponder"
    engine.query(id="next", **ENDLESS)
    engine.act("terminate_all")
    replies = {reply["id"]: reply for reply in (engine.final() for _ in range(3))}
    assert replies["next"]["noResults"] and replies["ponder"]["rootInfo"]["visits"] > 1


def test_max_time_ends_a_search(engine):
    assert engine.answer(maxVisits=10**12, overrideSettings={"maxTime": 0.05})["rootInfo"]


def test_actions_are_echoed(engine):
    for action in "query_version", "query_models", "clear_cache", "terminate_all":
        engine.act(action, note=["é"])
        reply = engine.read()
        assert (reply["id"], reply["action"], reply["note"]) == ("a", action, ["é"])
    engine.act("query_version", note=["é"])
    reply = engine.read()
    assert (reply["note"], reply["version"]) == (["é"], "1.16.4")


def test_what_we_lack_gets_a_warning_and_a_result(engine):
    ban = {"player": "B", "moves": ["A1"], "untilDepth": 3}
    settings = {"wideRootNoise": 0.04, "antiMirror": False}
    engine.query(overrideSettings=settings, avoidMoves=[ban], typo=0, includePVVisits=False)
    *warnings, result = (engine.read() for _ in range(4))
    assert [each["field"] for each in warnings] == ["avoidMoves", "overrideSettings", "typo"]
    assert "wideRootNoise" in warnings[1]["warning"] and result["moveInfos"]


BAD_FIELDS = [
    ("moves", [["B", "E5"], ["W", "E5"]], "Illegal move 1"),
    ("moves", [["B", "K1"]], "off the 9x9 board"),
    ("moves", [["B", "(9,0)"]], "invalid vertex"),
    ("moves", [["B"]], "a player and a location"),
    ("moves", [["B", "pass"]] * 10_001, "limit of 10000 moves"),
    ("moves", None, "a list"),
    ("initialStones", [["B", "pass"]], "on the board"),
    ("initialPlayer", 1, "a string"),
    ("rules", "stone_scoring", "stone_scoring"),
    ("rules", {"hasButton": True}, "hasButton"),
    ("rules", ["japanese"], "a name or an object"),
    ("whiteHandicapBonus", "2", "must be one of"),
    ("komi", "7.5", "a number"),
    ("komi", 10**400, "a number"),
    ("boardXSize", 25, "from 2 to 19"),
    ("boardYSize", 13, "square"),
    ("analyzeTurns", [3], "from 0 to 2"),
    ("analyzeTurns", [], "at least one"),
    ("priorities", [1, 2], "one for each"),
    ("maxVisits", 0, "a whole number"),
    ("maxVisits", True, "a whole number"),
    ("includePolicy", 1, "true or false"),
    ("avoidMoves", [{"player": "B", "moves": []}], "untilDepth is required"),
    ("overrideSettings", {"maxTime": -1}, "maxTime"),
    ("overrideSettings", [], "an object"),
    ("action", "dance", "unknown action"),
]


def test_a_bad_query_gets_an_error_and_the_others_go_on(engine):
    engine.query(id="long", maxVisits=10**12)
    for field, value, cause in BAD_FIELDS:
        reply = engine.answer(**{field: value})
        assert (reply["id"], reply["field"]) == ("q", field)
        assert cause in reply["error"]
    for line in (
        b"{",
        b"[]",
        b"{}",
        b'{"id":1}',
        b"\xff",
        b'{"id":"a","x":NaN}',
        b"[" * 99_999,
        b"1" * 10**6,
    ):
        engine.send(line)
        assert engine.read().keys() - {"field"} == {"error"}
    engine.act("terminate_all")
    assert {engine.read()["id"] for _ in range(2)} == {"a", "long"}


def test_the_end_of_input_waits_for_every_turn(weights):
    query = json.dumps(QUERY | {"analyzeTurns": [2, 0, 1]})
    done = run("kata-analysis", "--threads=1", "--weights", weights, stdin=query)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(r["turnNumber"], r["rootInfo"]["visits"]) for r in results] == [
        (0, 20),
        (1, 20),
        (2, 20),
    ]
    assert done.returncode == 0


def test_a_client_may_write_everything_before_it_reads(weights):
    command = [SAKIYOMI, "kata-analysis", f"--weights={weights}"]
    lines = json.dumps({"id": "x" * 200, "action": "query_version"}).encode() + b"\n"
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        process.stdin.write(lines * 5000)
        process.stdin.close()
        watchdog.cancel()
        assert len(process.stdout.readlines()) == 5000


def test_it_ends_when_its_client_has_gone(weights):
    command = [SAKIYOMI, "kata-analysis", "--threads=1", f"--weights={weights}"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        process.stdin.write(json.dumps(QUERY | ENDLESS).encode())
        process.stdin.close()
        assert process.stdout.readline()
        process.stdout.close()
        assert process.wait(PATIENCE) == 0
    finally:
        process.kill()


def test_it_runs_on_the_shipped_network_but_not_on_playouts():
    query = '{"id":"a","moves":[],"rules":"japanese","boardXSize":9,"boardYSize":9,"maxVisits":9}\n'
    assert json.loads(run("kata-analysis", stdin=query).stdout)["moveInfos"]
    assert_one_line(run("kata-analysis", "--preset=playouts"), "needs a network")
