"""The experiments of the paper on virtual rewards in distributed search."""
