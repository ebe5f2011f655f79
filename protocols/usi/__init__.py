"""USI, the protocol of shogi GUIs: the engine's end, and the controller's in `client`."""
