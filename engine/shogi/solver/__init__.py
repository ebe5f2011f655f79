"""Finding mates: short ones exhaustively, and long ones by df-pn."""
