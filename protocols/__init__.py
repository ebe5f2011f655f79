"""What talks to another program or reads its files. A protocol's folder has both of its ends."""
