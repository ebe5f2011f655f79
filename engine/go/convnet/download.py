"""The network that `sakiyomi download go` fetches, and where it is kept."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs


@dataclass(frozen=True)
class Download:
    name: str
    folder_url: str
    sha256: str

    @property
    def path(self) -> Path:
        """XDG_DATA_HOME is honoured on every platform."""
        home = os.environ.get("XDG_DATA_HOME", "").strip()
        root = Path(home, "sakiyomi") if home else platformdirs.user_data_path("sakiyomi", False)
        return root / "networks" / self.name


DOWNLOAD = Download(
    "g170e-b10c128-s1141046784-d204142634.bin.gz",
    "https://raw.githubusercontent.com/lightvector/KataGo/v1.16.4/cpp/tests/models/",
    "1a8e05a4ea3fca20dab79410cbb566c760767fcdd2fa0b701cfe259a84cc8b04",
)
