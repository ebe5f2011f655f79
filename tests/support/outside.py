"""What the tests use from outside the clone. Each skips the test, saying why, if it is missing."""

import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SAKIYOMI = shutil.which("sakiyomi", path=Path(sys.executable).parent) or "sakiyomi"


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}")
    return path


def peer(name):
    path = shutil.which(name, path=os.environ.get("PATH", "") + os.pathsep + "/usr/games")
    if path is None:
        pytest.skip(f"needs {name} on PATH")
    return path


def gnugo(*options):
    return [peer("gnugo"), "--mode", "gtp", "--chinese-rules", "--positional-superko", *options]


def katago_network(name):
    """Return one of the networks that come with conda-forge's KataGo."""
    prefix = Path(peer("katago")).resolve().parents[1]
    folders = "etc/conda/test-files/katago/*/cpp/tests/models", "var/katago/weights"
    found = [file for folder in folders for file in prefix.glob(f"{folder}/*-{name}-*.bin.gz")]
    if not found:
        pytest.skip(f"needs the network {name}, which conda-forge's katago brings")
    return found[0]
