"""`sakiyomi reproduce`: the papers' experiments, beside their own results."""
