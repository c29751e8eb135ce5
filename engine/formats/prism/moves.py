"""A command under construction, which splits into cases wherever what follows depends on the state."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TypeVar

from engine.errors import InputError
from engine.model.features import features_in_words
from engine.model.limits import MAX_PRISM_COMMANDS
from engine.model.system import Model

T = TypeVar("T")

_CASES_PER_COMMAND = 4  # on average; a long sequence of failures has many cases on the way to few commands


@dataclass(frozen=True)
class Count:
    """A variable, or a formula that is a sum of variables."""

    name: str
    terms: frozenset[str] = field(compare=False)
    most: int = field(compare=False)


@dataclass(frozen=True)
class Move:
    """The guard, the rate and the updates of a command. All of its text is about the state before it."""

    rate: str
    ranges: Mapping[Count, tuple[int, int]] = field(default_factory=dict)
    facts: Mapping[str, bool] = field(default_factory=dict)
    changes: Mapping[str, int] = field(default_factory=dict)  # of counters
    settings: Mapping[str, str] = field(default_factory=dict)  # of places in a line

    def times(self, factor: str | float) -> "Move":
        return self if factor == 1 else replace(self, rate=f"{self.rate} * {factor}")

    def adding(self, variable: str, change: int) -> "Move":
        return replace(self, changes={**self.changes, variable: self.changes.get(variable, 0) + change})

    def setting(self, values: Mapping[str, str]) -> "Move":
        return replace(self, settings={**self.settings, **values})

    def now(self, count: Count) -> str:
        """The text of a count after the changes so far."""
        return plus(count.name, self._offset(count))

    def where(self, count: Count, low: int = 0, high: int | None = None) -> list["Move"]:
        """The case in which a count is in this range after the changes so far, unless that is ruled out."""
        offset, known = self._offset(count), self.ranges.get(count, (0, count.most))
        narrowed = max(known[0], low - offset), known[1] if high is None else min(known[1], high - offset)
        if narrowed[0] > narrowed[1]:
            return []
        # Counts are sums of variables that are never negative, so one that is part of another is no larger.
        for other, (least, most) in self.ranges.items():
            if (most < narrowed[0] and count.terms <= other.terms) or (
                least > narrowed[1] and other.terms <= count.terms
            ):
                return []
        return [self if narrowed == known else replace(self, ranges={**self.ranges, count: narrowed})]

    def before(self, count: Count, low: int, high: int) -> list["Move"]:
        """The case in which a count was in this range before the changes."""
        return self.where(count, low + self._offset(count), high + self._offset(count))

    def given(self, fact: str, truth: bool = True) -> list["Move"]:
        """The case in which an expression has this truth value, unless that is ruled out."""
        if fact in self.facts:
            return [self] if self.facts[fact] == truth else []
        return [replace(self, facts={**self.facts, fact: truth})]

    def command(self) -> str:
        guards = [guard for count, known in self.ranges.items() for guard in _guards(count, *known)]
        guards += [fact if truth else f"!{fact}" for fact, truth in self.facts.items()]
        updates = [f"({name}' = {name} {change:+d})" for name, change in self.changes.items() if change]
        updates += [f"({name}' = {value})" for name, value in self.settings.items()]
        return f"[] {' & '.join(guards) or 'true'} -> {self.rate} : {' & '.join(updates)};"

    def _offset(self, count: Count) -> int:
        return sum(change for name, change in self.changes.items() if name in count.terms)


def plus(name: str, offset: int) -> str:
    return f"({name} {offset:+d})" if offset else name


def _guards(count: Count, low: int, high: int) -> Iterator[str]:
    if low == high:
        yield f"{count.name} = {low}"
        return
    if low > 0:
        yield f"{count.name} > {low - 1}"
    if high < count.most:
        yield f"{count.name} < {high + 1}"


class Budget:
    """Stops the export of a model that has too many cases."""

    def __init__(self, model: Model) -> None:
        self._model, self._cases_left = model, _CASES_PER_COMMAND * MAX_PRISM_COMMANDS

    def split(self, cases: Iterable[T], step: Callable[..., Iterable[T]], *arguments: object) -> list[T]:
        """The cases that `step(case, *arguments)` makes of each of these."""
        found = list(
            islice((end for case in cases for end in step(case, *arguments)), MAX_PRISM_COMMANDS + 1)
        )
        self._cases_left -= len(found)
        if len(found) > MAX_PRISM_COMMANDS or self._cases_left < 0:
            raise self._refusal()
        return found

    def commands(self, moves: Iterable[Move]) -> list[str]:
        commands = [move.command() for move in islice(moves, MAX_PRISM_COMMANDS + 1)]
        if len(commands) > MAX_PRISM_COMMANDS:
            raise self._refusal()
        return commands

    def _refusal(self) -> InputError:
        features = f", with its {features_in_words(self._model.couplings)}," if self._model.couplings else ""
        return InputError(
            f"the model{features} needs more than the limit of {MAX_PRISM_COMMANDS:,} PRISM commands"
        )
