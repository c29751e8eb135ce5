"""Which column is which, and in what unit: the guesses, to confirm or change."""

from html import escape

import streamlit as st

from engine.formats.cells import cell_text
from engine.formats.headings import read_heading
from engine.formats.importing.answers import Answers
from engine.formats.importing.columns import stated_unit
from engine.formats.importing.draft import ImportDraft
from engine.formats.network import Network
from engine.formats.roles import ENDS, FAILURE, PROBABILITY, REPAIR, ROLES

_QUANTITIES = {"Failures": FAILURE, "Repairs": REPAIR, "Length": ("length",), "Probability": PROBABILITY}
_QUANTITIES_OF_LOGISTICS = ("beta", "start_failure", "repair_delay", "lead_time")
_OF_LOGISTICS = (
    "shared_risk",
    "pool",
    "pool_crews",
    "stock",
    "stock_size",
    "repairable",
    "repair_together",
    "cost",
)
_OF_LINKS = ("id", "count", "need", "capacity")
_OF_EQUIPMENT = ("id", "count", "need", "subsystem", "redundancy")
_OF_BOTH = ("in_service", "active", "standby_factor", "priority", "type", "order")
_ROWS_SHOWN = 5
_COLUMNS_SHOWN = 40


class ColumnForm:
    def __init__(self, network: Network, guess: ImportDraft, key: str, *, listing: bool) -> None:
        """`listing` is true if the table lists equipment, and false if it lists links."""
        self._listing = listing
        self._network, self._guess, self._key = network, guess, key
        self._columns: dict[str, str | None] = dict.fromkeys(ROLES) | guess.columns
        self._units = dict(guess.units)

    def ask(self) -> Answers:
        if self._network.is_table and not self._listing:
            for box, role in zip(st.columns(2), ENDS, strict=True):
                with box:
                    self._columns[role] = self._pick(ROLES[role].label, self._guess.columns.get(role))
        usual = [name for name, family in _QUANTITIES.items() if self._guessed(family)]
        if self._network.is_table:
            usual = list(dict.fromkeys(["Failures", "Repairs", *usual]))
        for name in usual:
            self._quantity(name, _QUANTITIES[name])
        with st.expander("More columns" if usual else "Take rates from the file's attributes"):
            for name in _QUANTITIES:
                if name not in usual:
                    self._quantity(name, _QUANTITIES[name])
            self._pick_each((*(_OF_EQUIPMENT if self._listing else _OF_LINKS), *_OF_BOTH))
        needs_unit = any(
            question.role in _QUANTITIES_OF_LOGISTICS and question.topic != "shared"
            for question in self._guess.questions
        )
        with st.expander("Columns for ducts, depots, spares and costs", expanded=needs_unit):
            self._pick_each(_OF_LOGISTICS)
            for role in _QUANTITIES_OF_LOGISTICS:
                self._quantity(ROLES[role].label, (role,))
        # A guess that is left alone stays a guess, and is listed as one.
        chosen = {role: name for role, name in self._columns.items() if name}
        changed_units = {
            role: unit
            for role, unit in self._units.items()
            if role in chosen
            and (chosen[role], unit) != (self._guess.columns.get(role), self._guess.units.get(role))
        }
        told = dict.fromkeys(self._guess.columns) | chosen
        return Answers(columns={} if chosen == self._guess.columns else told, units=changed_units)

    def _pick_each(self, roles: tuple[str, ...]) -> None:
        boxes = st.columns(2)
        for position, role in enumerate(roles):
            with boxes[position % 2]:
                self._columns[role] = self._pick(ROLES[role].label, self._guess.columns.get(role))

    def _guessed(self, family: tuple[str, ...]) -> str | None:
        return next((role for role in family if role in self._guess.columns), None)

    def _prompt(self, column: str) -> str:
        guessed = [role for role, name in self._guess.columns.items() if name == column]
        lacks_unit = not guessed or any(question.role in guessed for question in self._guess.questions)
        return "Choose the unit" if lacks_unit else "As in the cells"

    def _pick(self, label: str, guessed: str | None) -> str | None:
        options = [None, *dict.fromkeys([*self._network.columns, *self._network.node_columns])]
        return st.selectbox(
            label, options, options.index(guessed), lambda name: name or "(none)", key=f"{self._key}-{label}"
        )

    def _quantity(self, label: str, family: tuple[str, ...]) -> None:
        """Two select boxes for a quantity: one for its column, and one for both its role and unit."""
        guessed_role = self._guessed(family)
        guessed = self._guess.columns.get(guessed_role or "")
        left, right = st.columns(2)
        with left:
            column = self._pick(label, guessed)
        heading = read_heading(column or "")
        role = guessed_role if guessed_role and column == guessed else family[0]
        if column != guessed and heading and heading.role in family:
            role = heading.role
        unit = self._guess.units.get(role) if column == guessed else stated_unit(role, column or "")
        options = [
            (offered, known)
            for offered in sorted(family, key=lambda other: other != role)
            for known in ROLES[offered].units
            if known in ROLES[offered].usual_units or (offered, known) == (role, unit)
        ]
        meaning = right.selectbox(
            f"{label}, given as",
            options,
            options.index((role, unit)) if column and unit else None,
            lambda option: meaning_of(*option),
            key=f"{self._key}-{label}-{column}-unit",
            placeholder=" " if column is None else "Optional" if label == "Length" else self._prompt(column),
            disabled=column is None,
        )
        if column != guessed or (meaning and meaning[0] != role):
            self._columns |= dict.fromkeys(family)
        self._units.pop(role, None)
        self._columns[meaning[0] if meaning else role] = column
        if meaning:
            self._units[meaning[0]] = meaning[1]


def meaning_of(role: str, unit: str | None) -> str:
    return f"{ROLES[role].label}, {ROLES[role].units[unit]}" if unit else ROLES[role].label


def show_first_rows(network: Network, draft: ImportDraft) -> None:
    """The file's own cells, with what each column was taken for."""
    roles = {name: role for role, name in draft.columns.items()}
    names = network.columns[:_COLUMNS_SHOWN]
    kinds = {name: "used" if name in roles else "unused" for name in names}
    taken = {name: meaning_of(role, draft.units.get(role)) for name, role in roles.items()}
    rows = [
        "".join(f'<th class="{kinds[n]}"><small>{taken.get(n, "")}</small>{escape(n)}</th>' for n in names)
    ]
    for link in network.links[:_ROWS_SHOWN]:
        cells = {name: escape(cell_text(link.cells.get(name, ""))) for name in names}
        rows.append("".join(f'<td class="{kinds[name]}">{cell}</td>' for name, cell in cells.items()))
    st.html(f'<div class="rs-rows"><table>{"".join(f"<tr>{row}</tr>" for row in rows)}</table></div>')
