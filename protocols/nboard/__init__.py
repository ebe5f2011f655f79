"""The NBoard protocol, version 2: the engine's end."""
