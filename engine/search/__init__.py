"""The one Monte-Carlo tree search. It names no game; `contract` says what a game supplies."""
