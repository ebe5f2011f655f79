"""A match of Othello, whose engines may speak either of two protocols."""
