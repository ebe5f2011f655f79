"""The experiments of the paper on evaluation functions in shogi's playouts."""
