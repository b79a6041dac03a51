"""How much a file may hold. Anything past these is refused before it is worked on."""

MOST_BYTES = 200 * 1000**2
MOST_PLACES = 200_000
MOST_MATRIX_PLACES = 5_000
MOST_COLUMNS = 1_000
