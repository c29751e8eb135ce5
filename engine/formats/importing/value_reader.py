"""From a row's cells to a group's keys in the model file, each with its unit."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.cells import (
    AmbiguousNumberError,
    Cell,
    cell_text,
    is_blank,
    is_number,
    names_in,
    standard_number,
    yes_or_no,
)
from engine.formats.headings import unit_named
from engine.formats.importing.answers import Remarks
from engine.formats.importing.cell_units import capacity_ratio, hours_in, is_bare_clock
from engine.formats.importing.columns import customary_unit
from engine.formats.roles import (
    ARRANGING,
    CHANCES,
    CLOCK_UNITS,
    FAILURE,
    KILOMETRES,
    NAMING,
    PER_LENGTH,
    PROBABILITY,
    RATE_UNITS,
    REPAIR,
    ROLES,
    TEXT_ROLES,
    TIME_SHARES,
    YES_OR_NO,
)
from engine.model.limits import MAX_NUMBER_LENGTH
from engine.model.schema import whole
from engine.model.units import HOURS, parse_number, parse_rate, parse_time
from engine.phrases import shortened

Value = str | float
Keys = dict[str, Value]
# Gives a row's km; lazy, as reading a length may raise a question of its unit.
Length = Callable[[], float | None]
_TIMES = ("mttf", "mttr", "repair_delay", "lead_time")
_ABOVE_ZERO = ("mttf", *REPAIR, "lead_time")
_PER_CENT = {"%/yr": 1.0, "%/1000h": HOURS["yr"] / 1000}  # each with its number of periods in a year
_COUNTS = ("count", "need", "active", "pool_crews")
_WHOLE = (*_COUNTS, "priority", "stock_size")
_CURRENCY = re.compile(r"[$€£¥₹]|\b[A-Z]{3}\b")


@dataclass
class ValueReader:
    """Reads cells by role. What it cannot read becomes a question, and the value is left out."""

    columns: Mapping[str, str]
    units: dict[str, str]  # gains the customary units that it has had to assume
    decimal: str | None
    remarks: Remarks
    unit_row: Mapping[str, str] = field(default_factory=dict)
    unit_columns: Mapping[str, str] = field(default_factory=dict)  # by role
    _capacity_unit: str = ""
    _currency: str = ""

    def group_keys(self, cells: Mapping[str, Cell], place: str, km: Length = lambda: None) -> Keys:
        keys: Keys = {}
        for role in self.columns:
            if role in (*NAMING, *ARRANGING, "length") or not self.has(role, cells):
                continue
            first = next((family[0] for family in (FAILURE, REPAIR, PROBABILITY) if role == family[1]), None)
            if first and self.has(first, cells):
                self.remarks.note(
                    f"Where a row has both, used '{self.columns[first]}' and not '{self.columns[role]}'."
                )
            elif (value := self.read(role, cells, place, km)) is not None:
                keys["down_probability" if role in PROBABILITY else role] = value
        return self._implied_rate(keys, cells) | keys

    def has(self, role: str, cells: Mapping[str, Cell]) -> bool:
        return role in self.columns and not is_blank(cells.get(self.columns[role], ""))

    def text(self, role: str, cells: Mapping[str, Cell]) -> str:
        return cell_text(cells[self.columns[role]]) if self.has(role, cells) else ""

    def read(
        self, role: str, cells: Mapping[str, Cell], place: str, km: Length = lambda: None
    ) -> Value | None:
        where = f"{place}, column '{self.columns[role]}'"
        beside = cell_text(cells.get(self.unit_columns[role], "")) if role in self.unit_columns else ""
        try:
            if role in TEXT_ROLES:
                return _words(role, cells[self.columns[role]])
            return self._value(role, cells[self.columns[role]], "" if is_blank(beside) else beside, km)
        except AmbiguousNumberError as error:
            self.remarks.ask("decimal", f"{where}: {error}. Is the decimal mark a point or a comma?")
        except InputError as error:
            self.remarks.ask("cell", f"{where}: {error}.", role)
        return None

    def _implied_rate(self, keys: Keys, cells: Mapping[str, Cell]) -> Keys:
        """The failure rate of a row that gives only an unavailability U and an MTTR: U / ((1 − U) MTTR)."""
        share = float(keys.get("down_probability", 1))
        if share == 1 or not keys.keys() & REPAIR or any(self.has(role, cells) for role in FAILURE):
            return {}
        column = next(self.columns[role] for role in PROBABILITY if self.has(role, cells))
        if re.search("reliab|prob", column, re.IGNORECASE):  # which need not be a share of the time
            return {}
        self.remarks.note(f"Worked out the failure rates from '{column}' and the repair times.")
        repair_rate = 1 / parse_time(keys["mttr"]) if "mttr" in keys else parse_rate(keys["repair_rate"])
        return {"failure_rate": yearly(share / (1 - share) * repair_rate * HOURS["yr"])}

    def _number(self, cell: Cell) -> str:
        text = standard_number(cell, self.decimal)
        if len(text) > MAX_NUMBER_LENGTH or not re.match(r"[+-]?\.?\d", text):
            raise InputError(f"'{shortened(text)}' is not a number")
        respelled = text != cell and is_number(cell)
        if isinstance(cell, str) and respelled and ("," in cell or self.decimal == ","):
            comma = standard_number(cell, ",") == text and "." in text
            kind = "decimal commas" if comma else "thousands separators"
            if not any(kind in note for note in self.remarks.notes):
                self.remarks.note(f"Read {kind}: '{cell}' is {text}.")
        return text

    def _value(self, role: str, cell: Cell, beside: str, km: Length) -> Value | None:
        """A cell's value for the model file.

        A unit in the cell itself comes first, then `beside`, which is from a column of units, and then the
        heading's.
        """
        if role == "pool_crews" and cell_text(cell).lower() == "unlimited":
            return "unlimited"
        if role == "cost":
            cell = self._without_currency(cell)
        is_short_text = isinstance(cell, str) and len(cell) <= MAX_NUMBER_LENGTH
        if role in _TIMES and is_short_text and not is_number(cell):
            text = cell_text(cell)
            if (hours := hours_in(text)) is not None:
                return self._duration(role, text, hours, beside)
        text = self._number(cell)
        own = re.fullmatch(r"([-+\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+(?![\d.]*e))?)\s*(.*)", text)
        amount, rest = (own[1], own[2]) if own else (text, "")
        if role == "capacity" and rest != "%":
            return _checked(parse_number(amount) * self._capacity_ratio(rest or beside), text)
        if not ROLES[role].units:
            number = whole(text) if role in _WHOLE else parse_number(text)
            return _checked(number, text, least=int(role in _COUNTS)) if role != "priority" else number
        if rest == "%" and role == "failure_rate":  # the share of units that fail in the column's period
            unit = self._stated(role, beside)
            number = _checked(parse_number(amount if unit in _PER_CENT else text), text)
            return None if unit is None else _with_unit(role, number, unit, km)
        unit = unit_named(rest, role) if rest else self._stated(role, beside)
        if rest and role in (*FAILURE, *REPAIR, *_TIMES):
            try:  # the model file's own spellings, which tell a rate from a time
                parsed = (parse_time if role in _TIMES else parse_rate)(text)
            except InputError:
                if unit is None or (unit in RATE_UNITS and not re.search(r"/|\bper\b", rest)):
                    raise
            else:
                _checked(parsed, text, above_zero=role in _ABOVE_ZERO)
                return text
        elif rest and unit is None:
            raise InputError(f"'{text}' is not a number in a known unit")
        if unit in CLOCK_UNITS:
            raise InputError(f"'{text}' is not a time in {CLOCK_UNITS[unit]}; give it a unit, as in 4 h")
        number = _checked(parse_number(amount), text, above_zero=role in _ABOVE_ZERO)
        return None if unit is None else _with_unit(role, number, unit, km)

    def _duration(self, role: str, text: str, hours: float, beside: str) -> Value | None:
        if is_bare_clock(text):
            name, unit = self.columns[role], unit_named(beside, role) or self.units.get(role)
            if unit in ("min", "s"):
                question = f"Is {text} in '{name}' hours and minutes (h:mm), or minutes and seconds (mm:ss)?"
                self.remarks.ask("unit", question, role)
                return None
            if unit == "mm:ss":
                hours /= 60
            elif unit != "h:mm":
                self.remarks.note(f"Read the times with a colon in '{name}' as hours and minutes.")
        return f"{_checked(hours * 60, text, above_zero=role in _ABOVE_ZERO):.12g} min"

    def _without_currency(self, cell: Cell) -> Cell:
        name = self.columns["cost"]
        self.remarks.note(f"Took '{name}' as the price of one more unit, which only What if reads.")
        if not isinstance(cell, str) or not (sign := _CURRENCY.search(cell)):
            return cell
        self._currency = self._currency or sign[0]
        if sign[0] != self._currency:
            raise InputError(f"is in {sign[0]}, and other costs are in {self._currency}")
        return type(cell)(cell.replace(sign[0], "", 1).strip())

    def _capacity_ratio(self, unit: str) -> float:
        """The factor from this unit to the common one, which is the heading's, or else the first cell's."""
        name = self.columns["capacity"]
        if not self._capacity_unit:
            heading = re.search(r"[(\[]([^()\[\]]+)[)\]]$", name)
            below = self.unit_row.get(name, "")
            self._capacity_unit = heading[1] if heading else unit if is_blank(below) else below
        if not unit:
            return 1
        self.remarks.note(f"Capacities are in {self._capacity_unit}, and a flow must be given in that unit.")
        return capacity_ratio(unit, self._capacity_unit)

    def _stated(self, role: str, beside: str) -> str | None:
        if not beside:
            return self._unit(role)
        if (unit := unit_named(beside, role)) is None:
            raise InputError(
                f"'{shortened(beside)}' in '{self.unit_columns[role]}' is not a known unit of it"
            )
        self.remarks.note(f"Took the unit of '{self.columns[role]}' from '{self.unit_columns[role]}'.")
        return unit

    def _unit(self, role: str) -> str | None:
        name = self.columns[role]
        if role not in self.units and (unit := customary_unit(role, name, self.unit_row.get(name, ""))):
            self.units[role] = unit
            self.remarks.note(
                f"'{name}' states no unit; assumed {ROLES[role].units[unit]}, as in a model file."
            )
        if role not in self.units:
            self.remarks.ask("unit", f"What unit is '{name}' in?", role)
        return self.units.get(role)


def yearly(rate: float) -> str:
    return f"{rate:.10g}/yr"


def _words(role: str, cell: Cell) -> Value | None:
    """The value of a cell that holds no number."""
    text = cell_text(cell)
    if role in YES_OR_NO:
        if (answer := yes_or_no(text)) is None:
            raise InputError(f"'{shortened(text)}' is neither yes nor no")
        return answer
    if role == "shared_risk":
        if isinstance(cell, float) and not cell.is_integer():
            raise InputError(f"{text} may be two names that were stored as one number; part them with a ;")
        return "; ".join(names_in(cell if isinstance(cell, str) else text)) or None
    return text


def _checked(number: float, text: str, *, least: float = 0, above_zero: bool = False) -> float:
    if number < least or (above_zero and number == 0):
        raise InputError(f"must be {'above' if above_zero else 'at least'} {least:g}, and is {text}")
    return int(number) if number == int(number) and number < 1e15 else number


def _with_unit(role: str, number: float, unit: str, km: Length) -> Value:
    if role == "length":
        return number * KILOMETRES[unit]
    if role in (*PROBABILITY, *CHANCES):
        if unit in TIME_SHARES:
            part, _, period = unit.partition("/")
            share = number * HOURS[part] / HOURS[period]
        else:
            share = float(f"{number / 100:.15g}") if unit == "%" else number
        if share > 1:
            hint = "; is it in %?" if unit == "fraction" else ""
            raise InputError(f"{number:g} is too large for a probability{hint}")
        return round(1 - share, 15) if role == "up_probability" else share
    if unit in _PER_CENT:
        return yearly(number / 100 * _PER_CENT[unit])
    if unit in PER_LENGTH:
        if (length := km()) is None:
            raise InputError("is a rate per length, but there is no length")
        stretch, plain_unit, _ = PER_LENGTH[unit]
        return yearly(number * length / stretch * parse_rate(f"1 {plain_unit}", "yr"))
    if unit == "/h":
        return number
    return f"{number}{unit}" if unit.startswith("/") else f"{number} {unit}"
