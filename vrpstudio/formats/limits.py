"""How much a file may hold. Anything past these is refused before it is worked on.

docs/limits.md states them, and tests/benchmarks/limits.py tries each from both sides.
"""

MOST_BYTES = 200 * 1000**2
MOST_LINES = 5_000_000
MOST_VALUES = 26_000_000
"""In a text file: room for the largest matrix, with its labels."""
MOST_JSON_VALUES = 20_000_000
MOST_JSON_KEYS = 10_000
"""Different ones, in the first records of all its lists. Each is matched as a header."""
MOST_COLUMNS = 1_000
MOST_CELL_LETTERS = 131_072
"""The `csv` module's own limit, which can be changed only for the whole process."""

MOST_PLACES = 200_000
MOST_PLAN_ROWS = 3 * MOST_PLACES
MOST_MATRIX_PLACES = 5_000

MOST_UNPACKED_BYTES = 400 * 1000**2
MOST_WORKBOOK_PARTS = 10_000
MOST_CELLS = 10_000_000
MOST_CLAIMED_CELLS = 100_000_000
"""A sheet claims its formatted cells too, and those cost nothing to pass over."""
