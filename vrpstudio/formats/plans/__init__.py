"""Plans and their values, read back from files."""
