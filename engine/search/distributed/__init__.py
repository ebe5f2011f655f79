"""One tree spread over ranks. Start with `handlers`; `simulator` and MPI each carry its jobs."""

ALGORITHMS = ("tds-uct", "tds-df-uct", "mp-mcts")
TDS_UCT, TDS_DF_UCT, MP_MCTS = range(3)
