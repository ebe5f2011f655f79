"""Rules that a server may have in place of the standard ones. A board holds a bit for each."""

STANDARD = 0
NO_RUNS = 1  # sequences are not plays
NO_JOKER_SUIT = 2  # the joker can't supply a group's missing suit under a lock
NO_JOKER_CUT = 4  # the joker doesn't clear the field by standing for an 8
