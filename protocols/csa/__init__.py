"""The CSA server protocol: the client's end, for any USI engine."""
