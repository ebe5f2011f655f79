"""Game records: a folder for each game's formats, and what they share."""
