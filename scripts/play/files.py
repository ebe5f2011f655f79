"""Where a game in the terminal is written: never over a file that holds anything else."""

from pathlib import Path

from ...engine.errors import InputError
from ...protocols.outputs import Output, unused_name


class SaveFiles:
    """`resumed` is the game as it was resumed, as we write it, and `file` is what `save` reuses."""

    def __init__(self, autosave: Path, file: Path | None, resumed: bytes, force: bool) -> None:
        self.autosave, self._file, self._resumed, self._force = autosave, file, resumed, force
        self._kept: Output | None = None
        self._saved = dict[Path, bytes]()

    def keep(self, data: bytes) -> None:
        """Write the autosave, under another name if another game has taken its own."""
        self.autosave.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._kept = self._kept or Output(self.autosave, resumed=self._resumed)
        except InputError:
            self._kept = Output(unused_name(self.autosave))
        self.autosave = self._kept.write(data)

    def save(self, data: bytes, name: str, force: bool) -> Path:
        file = Path(name).expanduser() if name else self._file or Path(self.autosave.name)
        if name and not file.suffix and not file.is_dir():
            file = file.with_suffix(self.autosave.suffix)
        earlier = self._saved.get(file.resolve(), self._resumed)
        self._file = Output(file, force=force or self._force, resumed=earlier).write(data)
        self._saved[self._file.resolve()] = data
        return self._file
