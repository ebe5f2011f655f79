"""`sakiyomi train go`: a file for each method."""
