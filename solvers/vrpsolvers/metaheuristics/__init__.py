"""The three searches of C-Parent (2015)."""
