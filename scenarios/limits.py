"""How large an input may be. docs/layouts.md states each limit."""

LARGEST_FILE = 200_000_000  # bytes
LARGEST_UNPACKED = 1_000_000_000  # bytes in a workbook, which is a zip archive
MOST_CELLS = 50_000_000
MOST_ROWS = 5_000_100  # the most orders, and their titles
DEEPEST_NESTING = 50
MOST_REPEATED = 1_000_000  # values that YAML aliases stand for
MOST_NODES = 500_000
MOST_LANES = 1_000_000
MOST_PIXELS = 80_000_000  # of a picture or an occupancy map
MOST_DRAWN = 500_000  # objects in a DXF file, with its blocks unpacked
