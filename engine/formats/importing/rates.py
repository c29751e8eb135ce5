"""Failure and repair data for every link: its own, or from its length, or the user's default."""

from collections.abc import Iterable, Mapping
from statistics import median

from engine.errors import InputError
from engine.formats.cells import Cell, decimal_marks
from engine.formats.headings import guess_roles
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.importing.columns import stated_unit
from engine.formats.importing.gaps import ask_for_missing
from engine.formats.importing.values import Keys, Value, ValueReader, yearly
from engine.formats.importing.wiring import Link, Wiring
from engine.formats.network import Network
from engine.formats.roles import FAILURE, NAMING, PER_LENGTH, PROBABILITY, REPAIR, TEXT_ROLES
from engine.model.units import parse_number, parse_rate, parse_time
from engine.networks.geography import great_circle_km
from engine.phrases import plural, quoted


def decimal_mark(network: Network, columns: Mapping[str, str], answers: Answers) -> str | None:
    """The user's, or the one that the columns in use show, or the usual one for the file's format."""
    if answers.decimal:
        return answers.decimal

    def cells(names: Iterable[str]) -> set[Cell]:
        return {link.cells.get(name, "") for name in names for link in network.links}

    used = cells(name for role, name in columns.items() if role not in TEXT_ROLES)
    shown = decimal_marks(used)
    # Other columns may hold lists or version numbers, so they can raise a doubt but not settle one.
    elsewhere = decimal_marks(cells(name for name in network.columns if name not in columns.values()))
    if shown:
        return shown.pop() if len(shown | elsewhere) == 1 else None
    return None if "," in elsewhere or any("," in str(cell) for cell in used) else network.decimal


def link_keys(network: Network, wiring: Wiring, reader: ValueReader, answers: Answers) -> list[Keys]:
    cut_rate = None if answers.cut_rate is None else _cut_rate(answers.cut_rate)
    per_length = reader.units.get("failure_rate") in PER_LENGTH
    groups = []
    for link in wiring.links:
        own_rate = any(reader.has(role, link.cells) for role in FAILURE)
        by_length = cut_rate is not None and not own_rate
        km = _length(link, network, wiring, reader) if by_length or per_length else None
        keys = reader.group_keys(link.cells, link.place, km)
        if cut_rate and by_length and km:
            keys = {"failure_rate": yearly(cut_rate * km / 1000)} | keys
        groups.append(keys)
    if not reader.remarks.asked("unit", "length"):
        ask_for_missing(wiring.links, groups, reader, answers)
    return groups


def node_keys(wiring: Wiring, links: ValueReader) -> dict[str, Keys]:
    """Failure data on nodes. It counts only under headings that leave no doubt of the unit."""
    headings = dict.fromkeys(name for node in wiring.nodes.values() for name in node.cells)
    columns = {role: name for role, name in guess_roles(headings).items() if role not in (*NAMING, "length")}
    if not any(role in columns for role in (*FAILURE, *PROBABILITY)):
        return {}
    units = {role: links.units[role] for role in links.units if links.columns[role] == columns.get(role)}
    units |= {role: unit for role, name in columns.items() if (unit := stated_unit(role, name))}
    reader = ValueReader(columns, units, links.decimal, Remarks())
    groups = {name: reader.group_keys(node.cells, f"node '{name}'") for name, node in wiring.nodes.items()}
    groups = {name: keys for name, keys in groups.items() if keys.keys() & {*FAILURE, *PROBABILITY}}
    if reader.remarks.questions:
        links.remarks.note(
            f"Left out the nodes' failure data, so they never fail. {reader.remarks.questions[0].text}"
        )
        return {}
    for note in reader.remarks.notes:
        links.remarks.note(note)
    links.remarks.note(f"{plural(len(groups), 'node')} can fail too, as given by {quoted(columns.values())}.")
    return groups


def checked_defaults(defaults: Mapping[str, str]) -> dict[str, str]:
    for family in (FAILURE, REPAIR):
        if all(key in defaults for key in family):
            raise InputError(f"give {family[0]} or {family[1]}, not both")
    for key, typed in defaults.items():
        if _per_hour({key: typed}, FAILURE if key in FAILURE else REPAIR) < 0:
            raise InputError(f"{key} cannot be negative, and is {typed}")
    return dict(defaults)


def note_if_mostly_down(groups: list[Keys], defaults: Mapping[str, Value], remarks: Remarks) -> None:
    """A rate per year that is read as a rate per hour shows itself this way."""
    shares = []
    for keys in groups:
        failure = _per_hour(keys, FAILURE) or _per_hour(defaults, FAILURE)
        repair = _per_hour(keys, REPAIR) or _per_hour(defaults, REPAIR)
        if repair:
            shares.append(failure / (failure + repair))
    if shares and median(shares) > 0.1:
        remarks.note(f"Check the units: with these a typical link is down {median(shares):.0%} of the time.")


def _per_hour(keys: Mapping[str, Value], family: tuple[str, str]) -> float:
    rate, time = family
    if time not in keys:
        return parse_rate(keys.get(rate, 0))
    if (hours := parse_time(keys[time])) == 0:
        raise InputError(f"{time} must be above zero")
    return 1 / hours


def _cut_rate(typed: str) -> float:
    if (rate := parse_number(typed)) <= 0:
        raise InputError(f"the cuts per 1000 km and year must be above zero, not {typed}")
    return rate


def _length(link: Link, network: Network, wiring: Wiring, reader: ValueReader) -> float | None:
    if reader.has("length", link.cells):
        km = reader.read("length", link.cells, link.place)
        return None if km is None else float(km)
    start, end = wiring.nodes[link.tail].position, wiring.nodes[link.head].position
    if not (network.geographic and start and end):
        return None
    reader.remarks.note(
        "Measured lengths as the crow flies, from longitude and latitude; real routes are longer."
    )
    return great_circle_km(start, end)
