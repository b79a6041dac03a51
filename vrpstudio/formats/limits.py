"""How much a file may hold. Anything past these is refused before it is worked on."""

MOST_BYTES = 200 * 1000**2
MOST_UNPACKED_BYTES = 400 * 1000**2
MOST_CELLS = 10_000_000
MOST_CLAIMED_CELLS = 100_000_000
"""A sheet claims its formatted cells too, and those cost nothing to pass over."""
MOST_PLACES = 200_000
MOST_MATRIX_PLACES = 5_000
MOST_COLUMNS = 1_000
