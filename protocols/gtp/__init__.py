"""The Go Text Protocol, for Go and Othello: the engine's end, and the controller's in `client`."""
