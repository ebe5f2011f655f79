"""A match of Daifugo, which has five seats and so a loop and a results file of its own."""
