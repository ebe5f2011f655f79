"""The models that run during play. None of them knows a game."""
