"""Text and bytes in, engine calls out."""
