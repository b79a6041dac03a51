"""From bytes to rows of cells, and from cells to numbers and times. Nothing here knows a stop."""
