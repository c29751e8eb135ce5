"""From a row's cells to a group's keys in the model file, each with its unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.cells import AmbiguousNumberError, Cell, cell_text, is_blank, is_number, standard_number
from engine.formats.headings import unit_named
from engine.formats.importing.answers import Remarks
from engine.formats.importing.columns import customary_unit
from engine.formats.roles import (
    FAILURE,
    KILOMETRES,
    NAMING,
    PER_LENGTH,
    PROBABILITY,
    REPAIR,
    ROLES,
    TEXT_ROLES,
)
from engine.limits import MAX_NUMBER_LENGTH
from engine.model.schema import whole
from engine.model.units import parse_number, parse_rate, parse_time
from engine.phrases import shortened

Value = str | float
Keys = dict[str, Value]
_WHOLE = ("count", "need", "active", "priority")


@dataclass
class ValueReader:
    """Reads cells by role. What it cannot read becomes a question, and the value is left out."""

    columns: Mapping[str, str]
    units: dict[str, str]  # gains the customary units that it has had to assume
    decimal: str | None
    remarks: Remarks
    unit_row: Mapping[str, str] = field(default_factory=dict)

    def group_keys(self, cells: Mapping[str, Cell], place: str, km: float | None = None) -> Keys:
        keys: Keys = {}
        for role in self.columns:
            if role in (*NAMING, "length") or not self.has(role, cells):
                continue
            first = next((family[0] for family in (FAILURE, REPAIR, PROBABILITY) if role == family[1]), None)
            if first and self.has(first, cells):
                self.remarks.note(
                    f"Where a row has both, used '{self.columns[first]}' and not '{self.columns[role]}'."
                )
            elif (value := self.read(role, cells, place, km)) is not None:
                keys["down_probability" if role in PROBABILITY else role] = value
        return keys

    def has(self, role: str, cells: Mapping[str, Cell]) -> bool:
        return role in self.columns and not is_blank(cells.get(self.columns[role], ""))

    def read(self, role: str, cells: Mapping[str, Cell], place: str, km: float | None = None) -> Value | None:
        if role in TEXT_ROLES:
            return cell_text(cells[self.columns[role]])
        where = f"{place}, column '{self.columns[role]}'"
        try:
            return self._value(role, self._number(cells[self.columns[role]]), km)
        except AmbiguousNumberError as error:
            self.remarks.ask("decimal", f"{where}: {error}. Is the decimal mark a point or a comma?")
        except InputError as error:
            self.remarks.ask("cell", f"{where}: {error}.", role)
        return None

    def _number(self, cell: Cell) -> str:
        text = standard_number(cell, self.decimal)
        if len(text) > MAX_NUMBER_LENGTH or not re.match(r"[+-]?\.?\d", text):
            raise InputError(f"'{shortened(text)}' is not a number")
        if (
            isinstance(cell, str)
            and is_number(cell)
            and ("," in cell or self.decimal == ",")
            and text != cell
        ):
            comma = standard_number(cell, ",") == text and "." in text
            kind = "decimal commas" if comma else "thousands separators"
            if not any(kind in note for note in self.remarks.notes):
                self.remarks.note(f"Read {kind}: '{cell}' is {text}.")
        return text

    def _value(self, role: str, text: str, km: float | None) -> Value | None:
        if not ROLES[role].units:
            number = whole(text) if role in _WHOLE else parse_number(text)
            return _checked(number, text, least=1 if role in _WHOLE else 0) if role != "priority" else number
        own = re.fullmatch(r"([-+\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+(?![\d.]*e))?)\s*(.*)", text)
        amount, rest = (own[1], own[2]) if own else (text, "")
        unit = unit_named(rest, role) if rest else self._unit(role)
        if rest and role in (*FAILURE, *REPAIR):
            if unit not in PER_LENGTH:  # the model file's own spellings, which tell a rate from a time
                parse = parse_rate if role.endswith("rate") else parse_time
                _checked(parse(text), text, above_zero=role != "failure_rate")
                return text
        elif rest and unit is None:
            raise InputError(f"'{text}' is not a number in a known unit")
        number = _checked(parse_number(amount), text, above_zero=role in ("mttf", *REPAIR))
        return None if unit is None else _with_unit(role, number, unit, km)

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


def _checked(number: float, text: str, *, least: float = 0, above_zero: bool = False) -> float:
    if number < least or (above_zero and number == 0):
        raise InputError(f"must be {'above' if above_zero else 'at least'} {least:g}, and is {text}")
    return int(number) if number == int(number) and number < 1e15 else number


def _with_unit(role: str, number: float, unit: str, km: float | None) -> Value:
    if role == "length":
        return number * KILOMETRES[unit]
    if role in PROBABILITY:
        share = number / 100 if unit == "%" else number
        if share > 1:
            raise InputError(
                f"{number:g} is too large for a probability{'' if unit == '%' else '; is it in %?'}"
            )
        return share if role == "down_probability" else round(1 - share, 15)
    if unit in PER_LENGTH:
        if km is None:
            raise InputError("is a rate per length, but the link has no length")
        return yearly(number * km / PER_LENGTH[unit])
    if unit == "/h":
        return number
    return f"{number}{unit}" if unit.startswith("/") else f"{number} {unit}"
