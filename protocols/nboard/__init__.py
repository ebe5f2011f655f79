"""The NBoard protocol, version 2: the engine's end, and the controller's in `client`."""
