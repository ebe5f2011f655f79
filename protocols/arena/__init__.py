"""Matches between any engines: scheduling, refereeing, storing and rating them."""
