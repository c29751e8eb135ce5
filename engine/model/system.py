"""A checked system. Every rate is per `Model.time_unit`, and defaults are filled in."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Literal, get_args

from engine.errors import InputError, suggestion
from engine.model.conditions import Condition, Flow, named_groups, uses_network
from engine.model.features import GROUP_FEATURES
from engine.notebook_hook import ShownInNotebooks
from engine.phrases import listed, plural, quoted, shortened

Discipline = Literal["fcfs", "random-unit", "random-group", "shared", "priority"]
Rate = Literal["failure", "repair"]
# What an answer can be sensitive to. "shock" is a common cause's rate and "strike" its probability, and
# "lead_time" is a stock's. The others are a group's; "rate_factor" stands for all of its factors together.
Parameter = Literal[
    Rate, "beta", "start_failure", "rate_factor", "repair_delay", "shock", "strike", "lead_time"
]
_NAMED_SERVICES = 10  # in an error
WHOLE_SYSTEM = "up_when"  # the id of the service that is a model's own `up_when`


@dataclass(frozen=True)
class Mode:
    probability: float
    repair_rate: float


@dataclass(frozen=True)
class Propagation:
    to: str
    probability: float


@dataclass(frozen=True)
class RateFactor:
    """A factor on a group's failure rate, which applies while a condition does not hold."""

    while_down: Condition
    factor: float


@dataclass(frozen=True)
class CommonCause:
    """Shocks, each of which takes down every working unit of some groups with the same `probability`."""

    id: str
    failure_rate: float
    strikes: tuple[str, ...]
    probability: float = 1.0


@dataclass(frozen=True)
class Pool:
    """Repair crews with a queue of their own, such as a depot."""

    id: str | None  # None for the crews that `repair` itself gives
    crews: int | None  # None is unlimited
    discipline: Discipline = "fcfs"
    start_at: int = 1  # idle crews set out once so many of their units are down, or the system is
    cost: float | None = field(default=None, repr=False)  # of one more crew


@dataclass(frozen=True)
class Stock:
    """A shelf of spare parts. Each part that is taken is ordered again."""

    id: str
    size: int
    lead_time: float
    cost: float | None = field(default=None, repr=False)  # of one more part


@dataclass(frozen=True)
class Group:
    """`count` identical units: a link, a node that can fail, or a component outside the network."""

    id: str
    kind: Literal["link", "node", "component"]
    ends: tuple[str, str] | None
    count: int
    need: int
    failure_rate: float | None  # None in a model that has only down probabilities
    modes: tuple[Mode, ...]
    propagates: tuple[Propagation, ...]
    active: int
    standby_factor: float
    capacity: float
    priority: int
    down_probability: float | None
    type: str | None = None  # groups of one type share what is known of their reliability
    order: float = 1.0  # in a study of rarity, its failure rate goes with this power of ε
    # Stored runs know their model by a hash of its `repr`, which the fields below must therefore stay out of.
    depends_on: Condition | None = field(default=None, repr=False)
    beta: float = field(default=0.0, repr=False)
    rate_factors: tuple[RateFactor, ...] = field(default=(), repr=False)
    standby_for: Condition | None = field(default=None, repr=False)
    start_failure: float = field(default=0.0, repr=False)
    repairable: bool = field(default=True, repr=False)  # if not, it has no modes, pool, stock or delay
    pool: str | None = field(default=None, repr=False)
    repair_together: bool = field(default=False, repr=False)
    stock: str | None = field(default=None, repr=False)
    repair_delay: float = field(default=0.0, repr=False)  # its mean
    cost: float | None = field(default=None, repr=False)  # of one more unit

    @property
    def spare(self) -> int:
        """How many units may fail before the group is down."""
        return self.count - self.need

    @property
    def mean_repair_time(self) -> float:
        return sum(mode.probability / mode.repair_rate for mode in self.modes)

    @property
    def may_fail_to_start(self) -> bool:
        """Whether it has spares that can be called, and a call can fail."""
        return self.start_failure > 0 and (self.standby_for is not None or self.active < self.count)

    def rate_with(self, failed: int) -> float:
        """The whole group's failure rate while `failed` of its units are down, dependencies aside."""
        if not self.failure_rate:
            return 0.0
        working = self.count - failed
        if working <= self.active:
            return self.failure_rate * working
        return self.failure_rate * (self.active + self.standby_factor * (working - self.active))


@dataclass(frozen=True)
class Node:
    id: str
    x: float | None = None
    y: float | None = None  # grows upwards, like a latitude


@dataclass(frozen=True)
class Reference:
    """A measure's known value, and its relative uncertainty."""

    measure: str
    value: float
    uncertainty: float


@dataclass(frozen=True)
class TestedType:
    """How many units of a type were tested, and how many of those failed."""

    id: str
    tested: int
    failed: int


@dataclass(frozen=True)
class Target:
    """The most that a service may be down in the long run."""

    typed: str  # such as "99.999%" or "5 min per year"
    unavailability: float


@dataclass(frozen=True)
class Service:
    """One of the things that a system is for, with its own condition for being up."""

    id: str
    up_when: Condition
    target: Target | None = None


@dataclass(frozen=True, eq=False)
class Written:
    """The keys that a model's document sets, so that those which an answer does not use can be named."""

    of_model: tuple[str, ...] = ()
    defaults: tuple[str, ...] = ()
    own: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by group
    inherited: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by group, from the defaults


@dataclass(frozen=True)
class Model(ShownInNotebooks):
    """A repairable system: its groups of units, its repair crews, and the condition under which it is up."""

    name: str
    time_unit: str
    directed: bool
    nodes: tuple[Node, ...]
    groups: tuple[Group, ...]
    crews: int | None  # for the groups that name no pool; None is unlimited
    discipline: Discipline
    up_when: Condition
    description: str = ""
    source: str = ""
    references: tuple[Reference, ...] = field(default=(), compare=False)
    types: tuple[TestedType, ...] = ()
    written: Written = field(default_factory=Written, compare=False, repr=False)
    # The model's own `up_when` comes first, if it has one. They change no run, and so no cached plan either.
    services: tuple[Service, ...] = field(default=(), compare=False)
    service: str = field(default=WHOLE_SYSTEM, compare=False)  # the one whose condition `up_when` now is
    start_at: int = 1  # see `Pool`; like `crew_cost`, it goes with `crews`
    crew_cost: float | None = None
    pools: tuple[Pool, ...] = ()
    stocks: tuple[Stock, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    fails_while_down: bool = True

    def __repr__(self) -> str:
        size = f"{plural(self.units, 'unit')} in {plural(len(self.groups), 'group')}"
        crews = plural(self.crews, "crew") if self.crews else "unlimited crews"
        crews = plural(len(self.crew_pools), "pool") + " of crews" if self.pools else crews
        return f"<Model {shortened(self.name)!r}: {size}, {crews}>"

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that can change a run's numbers: not of titles, positions or test counts."""
        behaviour = [self.time_unit, self.directed, self.groups, self.crews, self.discipline, self.up_when]
        if self.features:
            behaviour += [self.start_at, self.pools, self.stocks, self.common_causes, self.fails_while_down]
            behaviour += [[getattr(group, key) for group in self.groups] for key in GROUP_FEATURES]
        return hashlib.sha256(repr(tuple(behaviour)).encode()).hexdigest()[:16]

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The keys of the dependencies and repair logistics that the model has."""
        used = {
            key: any(getattr(group, key) != neutral for group in self.groups)
            for key, neutral in GROUP_FEATURES.items()
        }
        used["start_failure"] = any(group.may_fail_to_start for group in self.groups)
        used["common_causes"] = bool(self.common_causes)
        used["fails_while_down"] = not self.fails_while_down
        used["start_at"] = any(pool.start_at > 1 for pool in self.crew_pools)
        return tuple(key for key, is_used in used.items() if is_used)

    @cached_property
    def couplings(self) -> tuple[str, ...]:
        """The `features` that change how units fail or are repaired. A model with any is *coupled*.

        That is all but `depends_on`, which changes only when the system is up.
        """
        return tuple(key for key in self.features if key != "depends_on")

    @cached_property
    def crew_pools(self) -> tuple[Pool, ...]:
        """The pools that have groups to look after: first the model's own crews, if any group uses those."""
        own = Pool(None, self.crews, self.discipline, self.start_at, self.crew_cost)
        used = not self.pools or any(group.pool is None and group.modes for group in self.groups)
        return (own, *self.pools) if used else self.pools

    def for_service(self, service: str | Service) -> "Model":
        """The same system, with answers about this service: one of its own by id, or any other."""
        if isinstance(service, str):
            known = {each.id: each for each in self.services}
            if service not in known:
                others = ", ".join(shortened(name) for name in list(known)[:_NAMED_SERVICES])
                hint = suggestion(service, known) or f"; the model has {others}"
                raise InputError(f"there is no service '{service}'{hint}")
            service = known[service]
        references = self.references if service.up_when == self.up_when else ()
        return replace(self, up_when=service.up_when, service=service.id, references=references)

    @property
    def target(self) -> Target | None:
        """That of the service which the answers are about."""
        return next((each.target for each in self.services if each.id == self.service), None)

    @cached_property
    def index(self) -> dict[str, int]:
        """Each group's position in `groups`, by id."""
        return {group.id: position for position, group in enumerate(self.groups)}

    def groups_read_by(self, condition: Condition) -> list[int]:
        """The groups that a condition names, and every link and node if it is about the network."""
        named = [self.index[name] for name in named_groups(condition)]
        if not uses_network(condition):
            return named
        return sorted({*named, *(at for at, group in enumerate(self.groups) if group.kind != "component")})

    def groups_behind(self, condition: Condition) -> set[int]:
        """Every group whose units can decide a condition: those that it reads, and what they depend on."""
        found, waiting, seen = set[int](), [condition], {condition}
        while waiting:
            for at in self.groups_read_by(waiting.pop()):
                found.add(at)
                if (needed := self.groups[at].depends_on) and needed not in seen:
                    seen.add(needed)
                    waiting.append(needed)
        return found

    @cached_property
    def dependency_order(self) -> tuple[tuple[Condition, tuple[int, ...]], ...]:
        """Each distinct `depends_on` with the groups that have it, after any that it depends on itself.

        Raises `graphlib.CycleError` for a circle.
        """
        dependents: dict[Condition, list[int]] = {}
        for at, group in enumerate(self.groups):
            if group.depends_on:
                dependents.setdefault(group.depends_on, []).append(at)
        earlier = {
            condition: [c for at in self.groups_read_by(condition) if (c := self.groups[at].depends_on)]
            for condition in dependents
        }
        return tuple((each, tuple(dependents[each])) for each in TopologicalSorter(earlier).static_order())

    @cached_property
    def links(self) -> tuple[Group, ...]:
        return tuple(group for group in self.groups if group.kind == "link")

    @cached_property
    def units(self) -> int:
        return sum(group.count for group in self.groups)

    @cached_property
    def failing(self) -> frozenset[int]:
        """Positions of the groups that can lose a unit, by themselves or as victims."""
        causes = [group for group in self.groups if group.failure_rate or group.down_probability]
        victims = [entry.to for group in causes for entry in group.propagates]
        victims += [name for cause in self.common_causes for name in cause.strikes]
        victims += [group.id for group in self.groups if group.may_fail_to_start and group.standby_for]
        return frozenset(self.index[name] for name in [*(group.id for group in causes), *victims])

    @cached_property
    def rates_in_use(self) -> tuple[tuple[str, Rate], ...]:
        """The rates that an answer can depend on, each with its group's id."""
        failures: list[tuple[str, Rate]] = [
            (group.id, "failure") for group in self.groups if group.failure_rate
        ]
        repaired = (self.groups[at] for at in sorted(self.failing) if self.groups[at].repairable)
        return (*failures, *((group.id, "repair") for group in repaired))

    @cached_property
    def parameters(self) -> tuple[tuple[str, Parameter], ...]:
        """`rates_in_use` and then the numbers of the `couplings`, each with the id of what it belongs to.

        A probability of 1 is left out, as it can change in one direction only.
        """
        found: list[tuple[str, Parameter]] = list(self.rates_in_use)
        for group in (self.groups[at] for at in sorted(self.failing)):
            own: dict[Parameter, object] = {
                "beta": group.failure_rate and 0 < group.beta < 1,
                "start_failure": group.may_fail_to_start and group.start_failure < 1,
                "rate_factor": group.failure_rate and any(entry.factor for entry in group.rate_factors),
                "repair_delay": group.repair_delay,
            }
            found += [(group.id, parameter) for parameter, in_use in own.items() if in_use]
        found += [(cause.id, "shock") for cause in self.common_causes]
        found += [(cause.id, "strike") for cause in self.common_causes if cause.probability < 1]
        return (*found, *((stock.id, "lead_time") for stock in self.stocks))

    @cached_property
    def victim_rates(self) -> tuple[float, ...]:
        """For each group, how often propagation takes one of its units down while all is up."""
        rates = [0.0] * len(self.groups)
        for cause in self.groups:
            for entry in cause.propagates:
                rates[self.index[entry.to]] += cause.rate_with(0) * entry.probability
        return tuple(rates)

    @property
    def working_crews(self) -> int:
        """How many repairs can go on at once, in a model with no `pools`."""
        return min(self.crews or self.units, self.units)

    @property
    def queues(self) -> bool:
        """Whether a failed unit can find every crew busy."""
        return self.working_crews < self.units

    @property
    def interrupts(self) -> bool:
        """Whether a failure may slow or stop a repair that has begun."""
        return self.discipline in ("shared", "priority")

    def require_in_use(self, name: str, rate: Parameter) -> None:
        """Refuse a rate, or another parameter, that no answer can depend on."""
        if (name, rate) in self.parameters:
            return
        if rate not in get_args(Rate):
            others = [owner for owner, parameter in self.parameters if parameter == rate]
            hint = f"it can be asked of {quoted(others)}" if others else "nothing in this model has one"
            raise InputError(f"'{name}' has no {rate} that an answer is sensitive to; {hint}")
        if name not in self.index:
            if own := [parameter for owner, parameter in self.parameters if owner == name]:
                raise InputError(f"'{name}' has no {rate} rate; it has {listed(own)}")
            raise InputError(f"there is no group '{name}'{suggestion(name, self.index)}")
        never = "never fails by itself" if self.index[name] in self.failing else "never fails"
        never = "is never repaired" if rate == "repair" and self.index[name] in self.failing else never
        raise InputError(f"'{name}' {never}, so nothing is sensitive to its {rate} rate")

    @cached_property
    def without_rates(self) -> Group | None:
        """The first group whose down probability stands in for a rate, if any does."""
        for group in self.groups:
            fails = group.failure_rate or group.down_probability
            is_settled = group.modes or not group.repairable
            if group.failure_rate is None or (fails and not (group.failure_rate and is_settled)):
                return group
        return None

    def require_flow(self) -> Flow:
        """The up condition, for a measure that needs it to be one flow."""
        if not isinstance(self.up_when, Flow):
            flows = [each.id for each in self.services if isinstance(each.up_when, Flow)]
            hint = f"; the service '{flows[0]}' has one" if flows else ""
            raise InputError(f"shortfall is a flow's unmet demand, and the up condition is not a flow{hint}")
        return self.up_when

    @cached_property
    def never_repaired(self) -> tuple[Group, ...]:
        """The groups that can lose a unit for good."""
        return tuple(self.groups[at] for at in sorted(self.failing) if not self.groups[at].repairable)

    def require_long_run(self, measure: str) -> None:
        """Refuse a measure that needs the system to come back to all-up, if it may never do so."""
        if not self.never_repaired:
            return
        names = quoted(group.id for group in self.never_repaired)
        raise InputError(
            f"{measure} is for a system that is always repaired in the end, and units of {names} never are: "
            "its long run is only the state that is left once they have failed; "
            "ask for mttf, or for unreliability or interval-unavailability over a horizon"
        )

    def require_rates(self) -> None:
        """Refuse a model that cannot be followed through time."""
        if group := self.without_rates:
            raise InputError(
                f"{group.kind} '{group.id}' has a down_probability, but this measure needs "
                "its failure_rate (or mttf) and repair_rate (or mttr); "
                "for a model without rates, the measure is static-unreliability"
            )
