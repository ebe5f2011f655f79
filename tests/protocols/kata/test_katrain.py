"""KaTrain's own engine class, players and review, without its window."""

import json
import os
import shlex
import statistics
import subprocess
from pathlib import Path

from support import katago
from support.outside import ROOT, SAKIYOMI, peer


def test_katrain_plays_and_reviews_a_whole_game(compiled, tmp_path):
    python, weights = Path(peer("katrain")).resolve().with_name("python"), katago.network("b6c96")
    engine = [SAKIYOMI, "kata-analysis", "--threads=1", "--seed=1", f"--weights={weights}"]
    done = subprocess.run(
        [python, ROOT / "tests/support/katrain_game.py", "exec " + shlex.join(engine), "9"],
        env=os.environ
        | {"KIVY_HOME": str(tmp_path), "KIVY_NO_ARGS": "1", "KIVY_LOG_MODE": "PYTHON"},
        capture_output=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr.decode()
    seen = json.loads(done.stdout.splitlines()[-1])
    assert not seen["errors"] and seen["has_ended"] and len(seen["leads"]) > 20
    # A lead from the wrong side's view would make every move look like a blunder.
    assert statistics.median(map(abs, seen["points_lost"])) < 1.5
    assert abs(seen["leads"][0]) < 3
