"""The three board games behind one interface, for `analyze`, `play` and the API."""
