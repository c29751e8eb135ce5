"""One cell of a table: its text, and its number in any of the ways that spreadsheets write them."""

import math
import re
from collections.abc import Iterable

from engine.errors import InputError
from engine.formats.text import one_line, with_plain_digits
from engine.model.limits import MAX_NUMBER_LENGTH

# A float is a number that the file stores as one, so its decimal mark is not in doubt.
Cell = str | float

_BLANKS = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"([+-]?)([.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)(.*)", re.DOTALL)
_EXPONENT = re.compile(r"e[+-]?\d+", re.IGNORECASE)
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_YES = re.compile(r"true|yes|y|1(\.0)?|x|✓|wahr|vrai|ja|oui")
_NO = re.compile(r"false|no|n|0(\.0)?|falsch|faux|nein|non")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class AmbiguousNumberError(InputError):
    """A number such as 1,200, in a file that does not show its decimal mark."""


class StoredQuantity(str):
    """A workbook's numeric cell as text, with the unit that its format shows. Its decimal mark is a point."""


def cell_text(cell: Cell) -> str:
    return one_line(cell) if isinstance(cell, str) else f"{cell:.15g}"


def is_blank(cell: Cell) -> bool:
    return cell_text(cell).lower() in _BLANKS


def is_number(cell: Cell) -> bool:
    parts = _parts(cell)
    return parts is not None and (not parts[2] or bool(_EXPONENT.fullmatch(parts[2])))


def yes_or_no(text: str) -> bool | None:
    """What a cell such as `yes`, `FALSE` or `1` says; None for any other text."""
    return True if _YES.fullmatch(text.lower()) else False if _NO.fullmatch(text.lower()) else None


def names_in(text: str) -> list[str]:
    """The different names that a cell lists, as in `a; b`, `a, b`, `a|b`, `101 102` or `['a', 'b']`."""
    text = text.strip()
    if bracketed := re.fullmatch(r"\[([^][]*)\]|\(([^()]*)\)|\{([^{}]*)\}|set\(\)", text):
        text = re.sub("['\"]", "", "".join(bracketed.groups("")))
    parts = text.split() if re.fullmatch(r"[\d\s]*", text) else re.split(r"[;,|\n]", text)
    return list(dict.fromkeys(one_line(part) for part in parts if not is_blank(part)))


def plain_float(cell: Cell) -> float | None:
    """The value of a number as programs write it; None for anything else."""
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells certainly use: `0,5` shows a comma, and `1,200` shows nothing."""
    typed = (cell for cell in cells if isinstance(cell, str) and not isinstance(cell, StoredQuantity))
    numbers = (_parts(cell) for cell in typed if is_number(cell.removesuffix("%")))
    return {mark for parts in numbers if parts and (mark := _own_mark(parts[1], parts[2]))}


def standard_number(cell: Cell, decimal: str | None) -> str:
    """The cell with a decimal point and no thousands separators; a unit after the number stays."""
    parts = _parts(cell)
    if parts is None or not isinstance(cell, str) or isinstance(cell, StoredQuantity):
        return cell_text(cell)
    sign, digits, rest = parts
    mark = _own_mark(digits, rest) or decimal
    if mark is None and _EITHER_MARK.fullmatch(digits):
        small, large = re.sub("[.,]", ".", digits), re.sub("[.,]", "", digits)
        raise AmbiguousNumberError(f"'{cell_text(cell)}' could be {float(small):g} or {large}")
    whole, point, fraction = digits.partition(mark or ".")
    if not re.fullmatch(r"\d*|\d{1,3}([., '’]\d{3})+", whole) or not re.fullmatch(r"\d*", fraction):
        raise InputError(f"'{cell_text(cell)}' is not a number")
    return sign + re.sub(r"\D", "", whole) + (f".{fraction}" if point else "") + rest


def defuse(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. `restore` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def restore(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _parts(cell: Cell) -> tuple[str, str, str] | None:
    """The sign, the digits with their separators, and whatever follows."""
    if len(text := cell_text(cell)) > MAX_NUMBER_LENGTH:
        return None
    match = _NUMBER.fullmatch(with_plain_digits(text))
    return (match[1], match[2], match[3]) if match else None


def _own_mark(digits: str, rest: str) -> str | None:
    """The decimal mark that these digits show by themselves, or None if they leave it open."""
    marks = re.findall("[.,]", digits)
    if not marks or (_EITHER_MARK.fullmatch(digits) and not _EXPONENT.match(rest)):
        return None
    if marks.count(marks[-1]) > 1:  # only thousands separators repeat
        grouped = re.fullmatch(r"\d{1,3}([.,]\d{3})+", digits)
        return {",": ".", ".": ","}[marks[-1]] if grouped else None
    return str(marks[-1])
