"""Set-ups: learning one from a day, keeping it in a file, and opening the next day into it."""
