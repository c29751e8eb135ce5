"""The keys of a model document, format 1, and the values that each may take."""

from collections.abc import Callable
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from engine.errors import InputError, ModelError, suggestion
from engine.model.system import Discipline
from engine.model.units import parse_number, parse_rate, parse_time

FORMAT = 1
MAX_UNITS = 1_000_000
# Far past any real rate, and safe to add, invert and square.
SMALLEST_RATE, LARGEST_RATE = 1e-100, 1e100


def text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str | int | float):
        raise InputError("should be text")
    return str(value).strip()


def name(value: object) -> str:
    if value is None or not text(value):
        raise InputError("should be a name, and is empty")
    return text(value)


def whole(value: object) -> int:
    number = parse_number(value)
    if not number.is_integer():
        raise InputError(f"should be a whole number, not {value}")
    return int(number)


def _quantity(parse: Callable[[object, str], float], *, zero: bool = False) -> BeforeValidator:
    def check(value: object, info: ValidationInfo) -> float:
        amount = parse(value, (info.context or {})["time_unit"])
        if amount < 0:
            raise InputError(f"cannot be negative, and is {value}")
        if amount == 0 and not zero:
            raise InputError("must be above zero")
        if amount and not SMALLEST_RATE <= amount <= LARGEST_RATE:
            raise InputError(f"{value} is outside {SMALLEST_RATE:g} to {LARGEST_RATE:g}")
        return amount

    return BeforeValidator(check)


def _crews(value: object) -> int | None:
    if text(value).lower() == "unlimited":
        return None
    try:
        crews = whole(value)
    except InputError:
        crews = 0
    if crews < 1:
        raise InputError(f"should be a whole number from 1, or 'unlimited', not {value}")
    return crews


def _discipline(value: object) -> str:
    known = get_args(Discipline)
    if text(value).lower() not in known:
        hint = suggestion(text(value), known) or f"; use one of {', '.join(known)}"
        raise InputError(f"'{value}' is not a repair discipline{hint}")
    return text(value).lower()


Text = Annotated[str, BeforeValidator(text)]
Name = Annotated[str, BeforeValidator(name)]
Number = Annotated[float, BeforeValidator(parse_number)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(parse_number)]
Count = Annotated[int, Field(ge=1, le=MAX_UNITS), BeforeValidator(whole)]
RepairRate = Annotated[float, _quantity(parse_rate)]
Time = Annotated[float, _quantity(parse_time)]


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
                raise ModelError((key,), f"unknown key{suggestion(str(key), known)}")
        return {key: value for key, value in given.items() if value is not None}


class ModeEntry(Entry):
    probability: Fraction
    repair_rate: RepairRate | None = None
    mttr: Time | None = None


class PropagationEntry(Entry):
    to: Name
    probability: Fraction


class GroupKeys(Entry):
    count: Count | None = None
    need: Count | None = None
    failure_rate: Annotated[float, _quantity(parse_rate, zero=True)] | None = None
    mttf: Time | None = None
    mtbf: Time | None = None
    repair_rate: RepairRate | None = None
    mttr: Time | None = None
    modes: list[ModeEntry] | None = None
    propagates: list[PropagationEntry] | None = None
    active: Count | None = None
    standby_factor: Fraction | None = None
    capacity: Annotated[float, Field(ge=0), BeforeValidator(parse_number)] | None = None
    priority: Annotated[int, Field(ge=-(10**9), le=10**9), BeforeValidator(whole)] | None = None
    down_probability: Fraction | None = None
    type: Name | None = None
    order: Annotated[float, Field(ge=0, le=100), BeforeValidator(parse_number)] | None = None


class ComponentEntry(GroupKeys):
    id: Name


class NodeEntry(ComponentEntry):
    x: Number | None = None
    y: Number | None = None


class LinkEntry(GroupKeys):
    id: Name | None = None
    tail: Name = Field(alias="from")
    head: Name = Field(alias="to")


class RepairEntry(Entry):
    crews: Annotated[int | None, BeforeValidator(_crews)] = None
    discipline: Annotated[Discipline, BeforeValidator(_discipline)] = "fcfs"


class ReferenceEntry(Entry):
    measure: Name
    value: Number
    uncertainty: Fraction = 0.0


class TypeEntry(Entry):
    id: Name
    tested: Annotated[int, Field(ge=1, le=10**15), BeforeValidator(whole)]
    failed: Annotated[int, Field(ge=0), BeforeValidator(whole)]


class ModelEntry(Entry):
    format: Any = FORMAT  # read before the rest, as is the time unit
    time_unit: Any = "h"
    name: Text = "Untitled model"
    description: Text = ""
    source: Text = ""
    references: list[ReferenceEntry] = []
    directed: bool = False
    defaults: GroupKeys = GroupKeys()
    repair: RepairEntry = RepairEntry()
    nodes: list[NodeEntry] = []
    links: list[LinkEntry] = []
    components: list[ComponentEntry] = []
    types: list[TypeEntry] = []
    up_when: Any = None
