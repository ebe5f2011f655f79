"""Go's rules in plain Python: points, positions, rule sets, handicaps and scoring."""
