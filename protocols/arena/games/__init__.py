"""Each game's referee, with its openings and records."""
