import subprocess

import pytest

from support.outside import SAKIYOMI


@pytest.fixture(scope="session")
def compiled():
    """Fill the compile cache once, so that no engine that a test starts has to."""
    subprocess.run([SAKIYOMI, "compile"], check=True, capture_output=True)
