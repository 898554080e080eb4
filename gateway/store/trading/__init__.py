"""What trading requests read and write, apart from trade state."""
