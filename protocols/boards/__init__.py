"""The three board games behind one interface, for the review, the terminal and the API."""
