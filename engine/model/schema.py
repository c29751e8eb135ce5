"""The keys of a model document, format 1, and the values that each may take."""

import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Self, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from engine.errors import InputError, KeyPath, ModelError, suggestion
from engine.model import limits
from engine.model.system import Discipline
from engine.model.units import parse_number, parse_rate, parse_time
from engine.phrases import shortened

FORMAT = 1
MAX_UNITS = limits.MAX_UNITS
_MOST_ENTRIES = {
    "links": limits.MAX_LINKS,
    "nodes": limits.MAX_NODES,
    "components": limits.MAX_COMPONENTS,
    "services": limits.MAX_SERVICES,
    "common_causes": limits.MAX_SHARED,
    "stocks": limits.MAX_SHARED,
}
_HALF_A_CHARACTER = re.compile(r"[\ud800-\udfff]")  # JSON can spell one, and no file can hold it
T = TypeVar("T")


def text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str | int | float):
        raise InputError("should be text")
    if isinstance(value, str) and _HALF_A_CHARACTER.search(value):
        raise InputError("has an escape such as \\ud800 that is not a character")
    return limits.check_length(str(value).strip(), limits.MAX_TEXT_LENGTH)


def _title(value: object) -> str:
    return limits.check_length(text(value), limits.MAX_NAME_LENGTH)


def name(value: object) -> str:
    if value is None or not text(value):
        raise InputError("should be a name, and is empty")
    return _title(value)


def number(value: object) -> float:
    if abs(amount := parse_number(value)) > limits.LARGEST_NUMBER:
        raise InputError(f"{value} is beyond the limit of {limits.LARGEST_NUMBER:g}")
    return amount


def whole(value: object) -> int:
    amount = number(value)
    if not amount.is_integer():
        raise InputError(f"should be a whole number, not {value}")
    return int(amount)


def _quantity(parse: Callable[[object, str], float], *, zero: bool = False) -> BeforeValidator:
    def check(value: object, info: ValidationInfo) -> float:
        amount = parse(value, (info.context or {})["time_unit"])
        if amount < 0:
            raise InputError(f"cannot be negative, and is {value}")
        if amount == 0 and not zero:
            raise InputError("must be above zero")
        if amount and not limits.SMALLEST_RATE <= amount <= limits.LARGEST_NUMBER:
            raise InputError(f"{value} is outside {limits.SMALLEST_RATE:g} to {limits.LARGEST_NUMBER:g}")
        return amount

    return BeforeValidator(check)


def crews(value: object) -> int | None:
    if text(value).lower() == "unlimited":
        return None
    try:
        amount = whole(value)
    except InputError:
        amount = 0
    if amount < 1:
        raise InputError(f"should be a whole number from 1, or 'unlimited', not {value}")
    return amount


def _discipline(value: object) -> str:
    known = get_args(Discipline)
    if text(value).lower() not in known:
        hint = suggestion(text(value), known) or f"; use one of {', '.join(known)}"
        raise InputError(f"'{value}' is not a repair discipline{hint}")
    return text(value).lower()


Text = Annotated[str, BeforeValidator(text)]
Title = Annotated[str, BeforeValidator(_title)]
Name = Annotated[str, BeforeValidator(name)]
Number = Annotated[float, BeforeValidator(number)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(parse_number)]
Count = Annotated[int, Field(ge=1, le=MAX_UNITS), BeforeValidator(whole)]
Crews = Annotated[int | None, BeforeValidator(crews)]
RepairRate = Annotated[float, _quantity(parse_rate)]
FailureRate = Annotated[float, _quantity(parse_rate, zero=True)]
Time = Annotated[float, _quantity(parse_time)]
Amount = Annotated[float, Field(ge=0), BeforeValidator(number)]
# Only the first fault is shown, and a million of them take a gigabyte.
Entries = Annotated[list[T], Field(fail_fast=True)]


def unknown_key(key: object, known: Iterable[str], path: KeyPath = ()) -> ModelError:
    shown = shortened(str(key))
    return ModelError((*path, shown), f"unknown key{suggestion(shown, known)}")


def _at_most(most: int, given: object) -> object:
    if isinstance(given, list) and len(given) > most:
        raise InputError(f"there are {len(given):,}, and the limit is {most:,}")
    return given


class Entry(BaseModel):
    """A mapping that refuses unknown keys, and reads a key with no value as absent."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: object) -> dict[str, object]:
        if not isinstance(given, dict):
            raise InputError("should be a set of keys with values, such as {key: value}")
        known = [field.alias or key for key, field in cls.model_fields.items()]
        for key in given:
            if key not in known:
                raise unknown_key(key, known)
        return {key: value for key, value in given.items() if value is not None}


class ModeEntry(Entry):
    probability: Fraction
    repair_rate: RepairRate | None = None
    mttr: Time | None = None


class PropagationEntry(Entry):
    to: Name
    probability: Fraction


class RateFactorEntry(Entry):
    while_down: Any
    factor: Annotated[float, Field(ge=0, le=limits.LARGEST_FACTOR), BeforeValidator(number)]


class GroupKeys(Entry):
    count: Count | None = None
    need: Count | None = None
    failure_rate: FailureRate | None = None
    mttf: Time | None = None
    mtbf: Time | None = None
    repair_rate: RepairRate | None = None
    mttr: Time | None = None
    modes: Entries[ModeEntry] | None = None
    propagates: Entries[PropagationEntry] | None = None
    active: Count | None = None
    standby_factor: Fraction | None = None
    capacity: Amount | None = None
    priority: Annotated[int, Field(ge=-(10**9), le=10**9), BeforeValidator(whole)] | None = None
    down_probability: Fraction | None = None
    type: Name | None = None
    order: Annotated[float, Field(ge=0, le=100), BeforeValidator(parse_number)] | None = None
    depends_on: Any = None
    beta: Fraction | None = None
    rate_factors: Entries[RateFactorEntry] | None = None
    standby_for: Any = None
    start_failure: Fraction | None = None
    repairable: bool | None = None
    pool: Name | None = None
    repair_together: bool | None = None
    stock: Name | None = None
    repair_delay: Annotated[float, _quantity(parse_time, zero=True)] | None = None
    cost: Amount | None = None


class ComponentEntry(GroupKeys):
    id: Name


class NodeEntry(ComponentEntry):
    x: Number | None = None
    y: Number | None = None


class LinkEntry(GroupKeys):
    id: Name | None = None
    tail: Name = Field(alias="from")
    head: Name = Field(alias="to")


class CrewKeys(Entry):
    crews: Crews = None
    discipline: Annotated[Discipline, BeforeValidator(_discipline)] = "fcfs"
    start_at: Count = 1
    cost: Amount | None = None


class PoolEntry(CrewKeys):
    id: Name


class RepairEntry(CrewKeys):
    pools: Entries[PoolEntry] = []

    @field_validator("pools", mode="before")
    @classmethod
    def _not_too_many(cls, given: object) -> object:
        return _at_most(limits.MAX_SHARED, given)


class StockEntry(Entry):
    id: Name
    size: Annotated[int, Field(ge=0, le=limits.MAX_STOCK), BeforeValidator(whole)]
    lead_time: Time
    cost: Amount | None = None


class CommonCauseEntry(Entry):
    id: Name
    failure_rate: FailureRate | None = None
    mttf: Time | None = None
    mtbf: Time | None = None
    strikes: Entries[Name]
    probability: Fraction = 1.0


class ReferenceEntry(Entry):
    measure: Name
    value: Number
    uncertainty: Fraction = 0.0


class TypeEntry(Entry):
    id: Name
    tested: Annotated[int, Field(ge=1, le=10**15), BeforeValidator(whole)]
    failed: Annotated[int, Field(ge=0), BeforeValidator(whole)]


class ServiceEntry(Entry):
    id: Name
    up_when: Any
    target: Title | None = None


class ModelEntry(Entry):
    format: Any = FORMAT  # read before the rest, as is the time unit
    time_unit: Any = "h"
    name: Title = "Untitled model"
    description: Text = ""
    source: Text = ""
    references: Entries[ReferenceEntry] = []
    directed: bool = False
    defaults: GroupKeys = GroupKeys()
    repair: RepairEntry = RepairEntry()
    nodes: Entries[NodeEntry] = []
    links: Entries[LinkEntry] = []
    components: Entries[ComponentEntry] = []
    types: Entries[TypeEntry] = []
    up_when: Any = None
    target: Title | None = None
    services: Entries[ServiceEntry] = []
    service: Name | None = None
    common_causes: Entries[CommonCauseEntry] = []
    stocks: Entries[StockEntry] = []
    fails_while_down: bool = True

    @field_validator(*_MOST_ENTRIES, mode="before")
    @classmethod
    def _not_too_many(cls, given: object, info: ValidationInfo) -> object:
        return _at_most(_MOST_ENTRIES[info.field_name or ""], given)

    @model_validator(mode="after")
    def _lists_do_not_swell(self) -> Self:
        """Limit the groups' lists, as one in the defaults is copied to every group."""
        heirs = [*self.links, *self.components]
        lists = {"modes": "repair modes", "propagates": "propagations", "rate_factors": "rate factors"}
        for key, things in lists.items():
            total = sum(len(getattr(entry, key) or getattr(self.defaults, key) or ()) for entry in heirs)
            total += sum(len(getattr(node, key) or ()) for node in self.nodes)
            if total > limits.MAX_LISTED:
                raise InputError(f"the model has {total:,} {things}, and the limit is {limits.MAX_LISTED:,}")
        return self
