"""The experiments of the two papers on Go's playouts."""
