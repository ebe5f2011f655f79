"""The engine's end of the Go Text Protocol."""
