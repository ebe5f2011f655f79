"""What all commands share: their class, their options and the terminal."""
