"""The distributed search on MPI. Rank 0 gives the orders; `loop` carries the jobs."""
