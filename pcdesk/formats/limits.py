"""The limits on input, each above anything real. docs/formats.md lists them."""

# A JSON list of 100,000 full CDMs is about 1.3 GB; a 70-day OEM with covariance, 0.2 to 0.5 GB.
FILE_BYTES = 2 * 1024**3
# An archive, with those inside it, may expand to the larger of these two.
ARCHIVE_FREE_BYTES = 64 * 1024**2
ARCHIVE_RATIO = 300
ARCHIVE_DEPTH = 3
# A file is recognised by this much of its beginning. A character takes four bytes at most.
HEAD_CHARS = 1 << 16
HEAD_BYTES = 4 * HEAD_CHARS
NESTING = 32  # XML elements, JSON containers and the parts of an e-mail
MARGIN_LINES = 2000  # of text above or below a message in KVN
LINE_CHARS = 1024**2  # KVN, CSV and other text; XML and JSON may be all on one line
