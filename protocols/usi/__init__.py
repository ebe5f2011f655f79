"""USI, the protocol of shogi GUIs: the engine's end."""
