"""KataGo's GTP commands, and `avoid` and `allow`, through a real process."""

import json
import re

import pytest

from support.katago import raw_outputs
from support.networks import RandomNetwork
from support.outside import shared
from support.wire import Wire

pytestmark = pytest.mark.usefixtures("compiled")

NEED_A_NETWORK = {"kata-analyze", "kata-genmove_analyze", "kata-raw-nn", "kata-get-models"}


@pytest.fixture(scope="module")
def processes(compiled, tmp_path_factory):
    weights = RandomNetwork(14).write(tmp_path_factory.mktemp("network"))
    with (
        Wire(f"--weights={weights}", "--name=KataGo-like") as network,
        Wire("--preset=playouts") as playouts,
    ):
        yield {"network": network, "playouts": playouts}


@pytest.fixture
def engine(processes, request):
    wire = processes[getattr(request, "param", "network")]
    wire.ok("boardsize 9", "komi 7.5", "kata-set-param maxVisits 60", "sakiyomi-param rules auto")
    wire.ok("sakiyomi-param resign 0")
    return wire


both_players = pytest.mark.parametrize("engine", ["network", "playouts"], indirect=True)


def infos(line):
    """Read a line as Lizzie does: pairs of words, and then the variation."""
    found = []
    for part in re.split(" rootInfo | ownership ", line)[0].split("info ")[1:]:
        pairs, variation = part.split(" pv ")
        words = pairs.split()
        found.append(dict(zip(words[::2], words[1::2], strict=True), pv=variation.split()))
    return found


def last_report(engine, command):
    *_, line, played = engine.ok(command).splitlines()
    engine.ok("undo")
    return line, played.removeprefix("play ")


def test_only_what_works_is_listed(processes):
    network, playouts = (set(wire.ok("list_commands").split()) for wire in processes.values())
    assert network - playouts == NEED_A_NETWORK
    assert [wire.ok("name") for wire in processes.values()] == ["KataGo-like", "Sakiyomi"]


def test_kata_analyze_streams_until_any_input(engine):
    engine.send("4 kata-analyze w 5 ownership true pvVisits true movesOwnership true rootInfo true")
    assert engine.line() == "=4"
    *_, line = (engine.line() for _ in range(3))
    engine.send("stop")
    engine.reply()
    assert engine.reply() == "= "
    moves, ownership = infos(line), line.split(" ownership ")[1].split()
    assert [move["order"] for move in moves] == list(map(str, range(len(moves))))
    for move in moves:
        assert move["pv"][0] == move["move"]
        assert 0 <= float(move["lcb"]) <= float(move["winrate"]) <= 1
        assert move["scoreLead"] == move["scoreMean"]
        assert float(move["scoreStdev"]) > 0
        assert float(move["utilityLcb"]) <= float(move["utility"])
    assert int(re.search(r"rootInfo visits (\d+)", line)[1]) > int(moves[0]["visits"]) > 0
    assert len(ownership) == 81


@pytest.mark.parametrize(("color", "sign"), [("b", -1), ("w", 1)])
def test_analysis_is_for_the_side_to_move_and_raw_outputs_are_whites(engine, color, sign):
    engine.ok("play b C3", "play w F7", f"gogui-setup_player {color}")
    raws = [raw_outputs(engine.ok(f"kata-raw-nn {symmetry}")) for symmetry in range(8)]
    line, _ = last_report(engine, f"kata-genmove_analyze {color} rootInfo true")
    lead = sign * float(re.search(r"rawLead (\S+)", line)[1])
    assert min(abs(raw["whiteLead"][0] - lead) for raw in raws) < 1e-4


def test_raw_nn_of_all_symmetries_is_each_in_turn(engine):
    engine.ok("play b C3")
    each = [engine.ok(f"kata-raw-nn {symmetry} 0.5") for symmetry in range(8)]
    assert engine.ok("kata-raw-nn all 0.5") == "\n".join(each)
    assert each[0].count("NAN") == 1
    assert each[0] != engine.ok("kata-raw-nn 0 0")


@pytest.mark.parametrize("dialect", ["lz", "kata"])
def test_minmoves_and_maxmoves(engine, dialect):
    for options, count in [("minmoves 70", 70), ("minmoves 999", 82), ("minmoves 9 maxmoves 2", 2)]:
        line, _ = last_report(engine, f"{dialect}-genmove_analyze b {options}")
        assert len({move["move"] for move in infos(line)}) == count


@both_players
def test_avoid_and_allow(engine):
    def searched(options):
        line, played = last_report(engine, f"lz-genmove_analyze b minmoves 99 {options}")
        moves = {move["move"] for move in infos(line)}
        assert played in moves
        return moves

    every = searched("")
    assert searched("allow b A1,b2 1 allow w C3 1") == {"A1", "B2"}
    assert searched("avoid b E5,E4 30 avoid b pass 1") == every - {"E5", "E4", "pass"}
    assert searched("avoid w E5 1 avoid b E4 0") == every


@both_players
def test_lizzies_avoid(engine):
    size, analyze, name = shared("data/cases/gtp-analyze-avoid.in").read_text().splitlines()
    engine.ok(size)
    engine.send(analyze)
    *_, line = (engine.line() for _ in range(4))
    engine.send(name)
    engine.reply()
    assert engine.reply().startswith("= ")
    moves = {move["move"] for move in infos(line)}
    assert moves and not moves & {"E5", "E4"}


def test_the_highest_figures_which_sabaki_graphs_are_near_the_best_moves(engine):
    for color in "bw" * 5:
        for line in engine.ok(f"kata-genmove_analyze {color} 1").splitlines()[:-1]:
            for key, most in ("winrate", 0.05), ("scoreLead", 2.001):
                figures = [float(move[key]) for move in infos(line)]
                assert max(figures) - figures[0] < most


@both_players
def test_rules_outlast_the_game_and_decide_what_is_legal(engine):
    assert json.loads(engine.ok("kata-get-rules"))["ko"] == "POSITIONAL"
    wanted = {"ko": "SITUATIONAL", "scoring": "TERRITORY", "suicide": True}
    engine.ok(f"kata-set-rules {json.dumps(wanted)}", "kata-set-rule whiteHandicapBonus N-1")
    found = json.loads(engine.ok("clear_board", "kata-get-rules"))
    assert found.items() >= {**wanted, "tax": "SEKI", "whiteHandicapBonus": "N-1"}.items()
    engine.ok("set_position b A1 w A2 w B2 w C1", "play b B1", "undo", "genmove b", "undo")
    engine.ok("kata-set-rules New Zealand", "play b B1", "undo", "kata-set-rule suicide false")
    assert "suicide" in engine.ask("play b B1")
    assert '"TERRITORY"' in engine.ok("kgs-rules japanese", "kata-get-rules")


def test_lizzieyzys_start(engine):
    engine.ok("kata-set-param numSearchThreads 1", "kata-set-param analysisWideRootNoise 0.0")
    values = {
        name: engine.ok(f"kata-get-param {name}") for name in engine.ok("kata-list-params").split()
    }
    assert [float(values[name]) for name in ("playoutDoublingAdvantage", "maxVisits")] == [0, 60]
    engine.ok(*(f"kata-set-param {name} {value}" for name, value in values.items()), "clear_cache")
    assert engine.ok("sakiyomi-param seconds") == "none"
    assert json.loads(engine.ok("kata-get-models"))[0]["version"] == 14


BAD_INPUT = {
    "kata-set-rules aga-button": "unsupported rules 'aga-button'",
    "kata-set-rules stone-scoring": "unsupported rules 'stone-scoring'",
    'kata-set-rules {"hasButton": true}': "unsupported rule: hasButton",
    'kata-set-rules {"tax": "ALL"}': "tax ALL",
    'kata-set-rules {"scoring": "TERRITORY", "tax": "NONE"}': "tax NONE with scoring TERRITORY",
    'kata-set-rules {"ko": "SPIGHT"}': "ko must be one of",
    'kata-set-rules {"ko"': "not valid JSON",
    "kata-set-rule tax SEKI": "tax SEKI with scoring AREA",
    "kata-set-rule komi 7": "unknown rule 'komi'",
    "kata-set-param playoutDoublingAdvantage 1.5": "can only be 0",
    "kata-set-param maxVisits 0": "playouts must be",
    "kata-get-param humanSLProfile": "unsupported parameter",
    "kata-raw-nn 8": "0 to 7 or all",
    "kata-raw-nn 0 2": "optimism must be",
    "kata-analyze ownership yes": "true or false",
    "kata-analyze 10 interval": "interval lacks a value",
    "kata-genmove_analyze w allow w E5 1": "no legal move",
    "set_position b A1 w A1": "named twice",
    "set_position b A1 w A2 w B1": "without a liberty",
}


@pytest.mark.parametrize("line", BAD_INPUT)
def test_bad_input_names_the_cause_and_changes_nothing(engine, line):
    before = engine.ok("play b E5", "showboard"), engine.ok("kata-get-rules")
    reply = engine.ask(line)
    assert reply.startswith("? ") and BAD_INPUT[line] in reply
    assert (engine.ok("showboard"), engine.ok("kata-get-rules")) == before
