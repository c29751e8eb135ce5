"""How large a file or a model may be. docs/limits.md states each of these, and a test holds it to them."""

from engine.errors import InputError
from engine.phrases import shortened

MEGABYTE = 2**20

# Files
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 50 * MEGABYTE
MAX_DEPTH = 120  # room for the most deeply nested conditions, which take two levels each
MAX_VALUES = 1_000_000
MAX_TAGS = 1_500_000
MAX_LINES = 2**20  # a whole sheet of Excel, which may save its empty rows too
MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 3_000_000
MAX_SHEETS = 200
MAX_FORMATTED_CELLS = 100_000_000
MAX_STYLE_TAGS = 300_000

# Models
MAX_LINKS = 50_000
MAX_NODES = 50_000
MAX_COMPONENTS = 50_000
MAX_SERVICES = 2_000
MAX_SHARED = 2_000  # pools of crews, and likewise stocks and common causes
MAX_STOCK = 100_000  # parts
MAX_PAIRED_NODES = 200
MAX_UNITS = 1_000_000
MAX_LISTED = 200_000  # repair modes, propagations, rate factors or strikes, with the defaults filled in
MAX_NESTING = 50
MAX_SEARCHED = 500_000  # each `connected` or `flow` searches the whole network
MAX_NAME_LENGTH = 1_000
MAX_TEXT_LENGTH = 100_000
MAX_NUMBER_LENGTH = 100
# Far past any real quantity, and safe to add, invert and square.
SMALLEST_RATE = 1e-100
LARGEST_NUMBER = 1e100
LARGEST_FACTOR = 1e12  # on a failure rate; and that of a group's factors multiplied together

# What is written
MAX_GENERATED_LINKS = 5_000
MAX_PRISM_COMMANDS = 200_000
MAX_PRISM_CUTS = 20_000
MAX_PRISM_QUEUE = 40  # a queue in order takes a variable for each place, and a command for each length


def check_length(text: str, limit: int) -> str:
    if len(text) > limit:
        raise InputError(f"'{shortened(text, 30)}' has {len(text):,} characters, and the limit is {limit:,}")
    return text
