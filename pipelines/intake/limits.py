"""Limits on a file, all well above real use. Past one, the file is refused before it fills the memory."""

FILE_BYTES = 4 * 1024**3
UPLOAD_BYTES = 500 * 1024**2
COLUMNS = 500
CELL_CHARACTERS = 10_000
LINE_CHARACTERS = COLUMNS * (CELL_CHARACTERS + 3)
UNPACKED_BYTES = 1024**3
# The rows that hold anything, times such columns.
SHEET_CELLS = 40_000_000
MERGED_ROWS = 10_000
# For all the zips of one file or folder together. A zip of zips is two deep.
ZIP_MEMBERS = 100_000
ZIP_DEPTH = 2
REPORT_BYTES = 200 * 1024**2
SHOWN_LINES = 20  # A message names no more lines than this. The history lists them all.
