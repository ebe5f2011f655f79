"""The first game of a record as boards, whatever its game and format."""
