import os
import subprocess

import pytest

from support.outside import SAKIYOMI

# Its idle threads spin at each of the hundreds of starts.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def _own_folders(tmp_path_factory):
    """Keep the tests apart from the user's receipts and downloaded network."""
    os.environ["XDG_DATA_HOME"] = str(tmp_path_factory.mktemp("data"))
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))


def _compile(game):
    """Fill the compile cache once, so that no engine that a test starts has to."""
    subprocess.run([SAKIYOMI, "compile", game], check=True, capture_output=True)


@pytest.fixture(scope="session")
def compiled():
    _compile("go")


@pytest.fixture(scope="session")
def compiled_daifugo():
    _compile("daifugo")


@pytest.fixture(scope="session")
def compiled_othello():
    _compile("othello")


@pytest.fixture(scope="session")
def compiled_shogi():
    _compile("shogi")
