"""What a terminal can show, and how to colour it."""

from dataclasses import dataclass

# Boards set both colours of each cell, so that they read the same on light and dark terminals.
_CODES = {
    "bold": "1",
    "dim": "2",
    "red": "31",
    "yellow": "33",
    "cyan": "36",
    "black": "38;5;16",
    "white": "38;5;231",
    "brown": "38;5;94",
    "crimson": "38;5;160",
    "navy": "38;5;19",
    "mint": "38;5;120",
    "on_wood": "48;5;179",
    "on_straw": "48;5;223",
    "on_felt": "48;5;28",
    "on_paper": "48;5;231",
    "on_mark": "48;5;209",
}


@dataclass(frozen=True)
class Style:
    color: bool = False
    plain: bool = True  # ASCII only

    def paint(self, text: str, *looks: str) -> str:
        if not (self.color and looks):
            return text
        return f"\x1b[{';'.join(_CODES[look] for look in looks)}m{text}\x1b[0m"
