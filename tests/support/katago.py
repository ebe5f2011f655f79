"""conda-forge's KataGo: its networks, and the program as an oracle."""

from pathlib import Path

import numpy as np
import pytest

from support.outside import peer

CONFIG = """logAllGTPCommunication = false
logSearchInfo = false
logToStderr = false
rules = tromp-taylor
numSearchThreads = 1
numEigenThreadsPerModel = 1
ponderingEnabled = false
nnCacheSizePowerOfTwo = 10
nnMutexPoolSizePowerOfTwo = 8
"""
FOLDERS = "etc/conda/test-files/katago/0/cpp/tests/models", "var/katago/weights"


def network(name):
    """Return the file of a network, such as b6c96, that was installed with KataGo."""
    prefix = Path(peer("katago")).resolve().parents[1]
    for folder in FOLDERS:
        for path in sorted((prefix / folder).glob(f"*-{name}-*.bin.gz")):
            return path
    pytest.skip(f"needs the {name} network of conda-forge's katago")


def gtp_command(weights, size, folder):
    """KataGo reads its network again whenever the board's size changes, so name the first."""
    config = folder / "katago.cfg"
    config.write_text(f"{CONFIG}defaultBoardSize = {size}\nhomeDataDir = {folder}\n")
    return [peer("katago"), "gtp", "-model", str(weights), "-config", str(config)]


def raw_outputs(reply):
    """Return the numbers of one symmetry in a reply to `kata-raw-nn`, by key."""
    found = {}
    for word in reply.split():
        if word[0].isalpha() and word != "NAN":
            numbers = found[word] = []
        else:
            numbers.append(float(word))
    return {key: np.array(numbers) for key, numbers in found.items()}
