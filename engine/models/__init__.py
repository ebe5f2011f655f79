"""The learned models as play runs them: a softmax, an NNUE and a ranker. They name no game."""
