"""Draws a structure, rates and crews for it, and works out the true value."""

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import numpy as np

from benchmarks.wide_systems import product_form, structures
from benchmarks.wide_systems.down_sets import Structure
from benchmarks.wide_systems.lumped_chain import LumpedChain, OutOfReachError

STATIC = "static-unreliability"
RAREST, COMMONEST = 1e-25, 1e-2
_MOST_UNITS_IN_THREE_CLASSES = 60


@dataclass(frozen=True)
class Question:
    """`discipline` is the model file's, or `unlimited`."""

    measure: str
    discipline: str = "unlimited"
    common_repair_rate: bool = False

    @property
    def has_product_form(self) -> bool:
        return self.discipline in ("unlimited", "shared") or self.common_repair_rate

    @property
    def crews(self) -> str:
        """The rule in words, for a table."""
        return self.discipline + ", one repair rate" * self.common_repair_rate


@dataclass(frozen=True)
class Case:
    kind: str
    question: Question
    document: dict[str, Any]
    horizon: float | None
    truth: float
    uncertainty: float  # of the truth, relative
    load: float  # Σ λ/μ, which is about the mean number of failed units

    @property
    def asked(self) -> dict[str, Any]:
        """The keywords for `Settings` and for `solve`."""
        return {"measure": self.question.measure, "horizon": self.horizon}

    def __str__(self) -> str:
        return f"{self.kind}, {self.question.crews}, {self.question.measure}"


def _capacity(rng: Random, question: Question) -> Structure:
    units, spare = rng.randint(15, 60), rng.uniform(4, 11)
    sizes = rng.sample(range(5, 40), 3 if question.measure == "mttf" else rng.randint(6, 20))
    groups: list[tuple[int, int]] = []
    while (placed := sum(count for count, _ in groups)) < units:
        count = 1 if question.discipline == "random-group" else rng.choice([1, 1, 1, 2, 3, 5])
        groups.append((min(count, units - placed), sizes[len(groups) % len(sizes)]))
    total = sum(count * size for count, size in groups)
    structure = structures.capacity(groups, round(total * min(0.5, spare / units)))
    if question.measure == "mttf":
        return replace(structure, classes=[sizes.index(size) for _, size in groups])
    return structure


def _vote(rng: Random, _: Question) -> Structure:
    return structures.vote(rng.randint(18, 60), rng.randint(3, 9))


def _sites(rng: Random, _: Question) -> Structure:
    count = rng.randint(4, 6)
    return structures.sites(rng, count, rng.randint(2, count - 1), rng.randint(3, 5), 4, rng.randint(2, 4))


def _routes(rng: Random, _: Question) -> Structure:
    count = rng.randint(4, 7)
    shapes = [(rng.randint(10, 160 // count), rng.randint(2, 5)) for _ in range(count)]
    # Any two routes can be lost, so that each cut has three links or more.
    demand = rng.randint(2, sum(sorted(size for _, size in shapes)[:-2]))
    return structures.routes(shapes, rng.choice([None, demand, demand]))


def _strip(rng: Random, _: Question) -> Structure:
    width = rng.randint(3, 5)
    return structures.strip(width, rng.randint(5, 40 // width))


def _layers(rng: Random, _: Question) -> Structure:
    return structures.layers(rng, rng.randint(4, 6), rng.randint(3, 5), rng.randint(2, 3))


def _complete(rng: Random, _: Question) -> Structure:
    return structures.complete(rng.randint(10, 15))


KINDS: dict[str, Callable[[Random, Question], Structure]] = {
    "capacity": _capacity,
    "vote": _vote,
    "sites": _sites,
    "routes": _routes,
    "strip": _strip,
    "layers": _layers,
    "complete": _complete,
}
_KINDS_WITH_MTTF = ("capacity", "vote")

# Their number shares no factor with that of the kinds, so that consecutive seeds meet every pairing.
QUESTIONS = (
    Question("unavailability"),
    Question(STATIC),
    Question("mttf", "fcfs"),
    Question("unavailability", "shared"),
    Question("unavailability", "fcfs"),
    Question(STATIC),
    Question("unavailability", "fcfs", common_repair_rate=True),
    Question("unavailability", "priority"),
    Question("failure-frequency"),
    Question("mttf"),
    Question("unavailability", "random-unit"),
    Question("interval-unavailability"),
    Question(STATIC),
    Question("unavailability", "random-unit", common_repair_rate=True),
    Question("unavailability", "random-group"),
    Question("failure-frequency", "shared"),
    Question("mttf", "priority"),
    Question("unavailability"),
    Question("failure-frequency", "random-unit"),
    Question(STATIC),
)


def wide_system(seed: int) -> Case:
    """The seed fixes the kind and the question. The rest is drawn until the system is rare and solvable."""
    kind, question = list(KINDS)[seed % len(KINDS)], QUESTIONS[seed % len(QUESTIONS)]
    if question.measure == "mttf" and kind not in _KINDS_WITH_MTTF:
        question = replace(question, measure="unavailability")
    for attempt in itertools.count():
        rng = Random(f"{seed}/{attempt}")
        # Half of the loads are heavy, as systems with so many cuts are all very rare at light ones.
        load = _log_uniform(rng, rng.choice([0.01, 0.7]), 5)
        with suppress(OutOfReachError):
            if case := case_of(kind, KINDS[kind](rng, question), question, load, rng, (RAREST, COMMONEST)):
                return case
    raise AssertionError("the attempts never end")


def case_of(
    kind: str,
    structure: Structure,
    question: Question,
    load: float,
    rng: Random,
    within: tuple[float, float] = (0, 1),
) -> Case | None:
    """Writes rates and crews into the structure's document. None if its rarity is not `within` the range.

    Rarity is the unavailability, with the crews shared if they are limited.
    """
    measure, discipline = question.measure, question.discipline
    lumped = measure == "mttf" or not question.has_product_form
    counts = [group.get("count", 1) for group in structure.groups]
    of_group = structure.classes or (_few_classes(rng, counts, discipline) if lumped else range(len(counts)))
    classes = np.repeat(of_group, counts)
    sizes = np.bincount(classes)
    spread = 1 if question.common_repair_rate else _log_uniform(rng, 2, 30)
    repair = _spread(rng, len(sizes), spread) * _log_uniform(rng, 0.005, 0.2)
    failure = _spread(rng, len(sizes), _log_uniform(rng, 2, 30))
    failure *= load / (sizes @ (failure / repair))
    odds = failure / repair
    # At most 70% of the crews' time is taken, as a longer queue would keep most units failed.
    crews = len(classes) if discipline == "unlimited" else math.ceil(load / 0.7) + rng.randint(0, 2)

    for group, k in zip(structure.groups, of_group, strict=True):
        if measure == STATIC:
            group["down_probability"] = float(odds[k] / (1 + odds[k]))
        else:
            group |= {"failure_rate": float(failure[k]), "repair_rate": float(repair[k])}
        if discipline == "priority":
            group["priority"] = len(sizes) - k
    rule = {} if discipline == "unlimited" else {"repair": {"crews": crews, "discipline": discipline}}

    down_sets, horizon = structure.down_sets, None
    truth = product_form.unavailability(down_sets, odds[classes], crews)
    if not within[0] <= truth <= within[1]:
        return None
    if lumped:
        order = "shared" if discipline == "unlimited" else discipline
        chain = LumpedChain(
            tuple(sizes.tolist()), tuple(failure.tolist()), tuple(repair.tolist()), crews, order
        )
        truth = chain.value(measure, down_sets, classes)
    elif measure == "failure-frequency":
        truth = product_form.failure_frequency(down_sets, failure[classes], repair[classes], crews)
    elif measure == "interval-unavailability":
        horizon = float(_log_uniform(rng, 1, 30) / repair.min())
        truth = product_form.interval_unavailability(down_sets, failure[classes], repair[classes], horizon)
    return Case(kind, question, structure.document | rule, horizon, truth, 1e-5 if lumped else 1e-8, load)


def _few_classes(rng: Random, counts: list[int], discipline: str) -> list[int]:
    """A class for each group. Under `fcfs` the chain holds the queue's order, so one class is kept small."""
    if discipline == "fcfs":
        few = min(rng.randint(2, 6), len(counts) // 2)
        classes = [0] * few + [1] * (len(counts) - few)
    else:
        number = rng.randint(2, 3) if sum(counts) <= _MOST_UNITS_IN_THREE_CLASSES else 2
        classes = [at % number for at in range(len(counts))]
    return rng.sample(classes, len(classes))


def _spread(rng: Random, count: int, ratio: float) -> np.typing.NDArray[np.float64]:
    """Numbers in random order, of which the least is 1 and the greatest `ratio`."""
    return np.power(ratio, rng.sample([0.0, 1.0, *(rng.random() for _ in range(count - 2))], count))


def _log_uniform(rng: Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
