"""Go's records: SGF files, and a teacher's labels."""
