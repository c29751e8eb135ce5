"""Conditions as expressions of the PRISM language, which cannot search a graph."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from engine.errors import InputError
from engine.formats.prism.moves import plus
from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, GroupUp
from engine.model.limits import MAX_PRISM_CUTS
from engine.model.system import Model
from engine.structure.cut import Clause, Cut
from engine.structure.cuts import all_cuts

_LONGEST = 16  # terms within one pair of brackets
_MOST_TEXT = 50_000_000  # characters of formulas


class Conditions:
    """Expressions over each group's failed units `f{g}`, and the `formulas` that those refer to."""

    def __init__(self, model: Model) -> None:
        self.formulas: list[str] = []
        self._model, self._behind = model, cache(model.groups_behind)
        self._cuts = cache(self._cuts_of)
        self._names: dict[str, str] = {}
        self._known: dict[object, str] = {}
        self._length = 0
        for condition, _ in model.dependency_order:  # in this order, a long chain of them needs no recursion
            self.holds(condition)

    def named(self, text: str) -> str:
        """The name of a formula for an expression that many commands may share."""
        if text not in self._names:
            self._names[text] = f"c{len(self._names)}"
            self.formulas.append(f"formula {self._names[text]} = {text};")
            self._length += len(text)
            if self._length > _MOST_TEXT:
                raise InputError(
                    "the model's conditions are too long to write in the PRISM language, where each failure "
                    "needs its own copy of any that standby_for or start_at tests after it"
                )
        return self._names[text]

    def holds(self, condition: Condition, units: Sequence[int] = ()) -> str:
        """The name of a formula for whether a condition holds once these further units are down."""
        key = condition, tuple(sorted(unit for unit in units if unit in self._behind(condition)))
        if key not in self._known:
            self._known[key] = self.named(self.spelled_out(*key))
        return self._known[key]

    def spelled_out(self, condition: Condition, units: Sequence[int] = ()) -> str:
        match condition:
            case GroupUp(name):
                at = self._model.index[name]
                return f"({self._counted_down(at, units)} <= {self._model.groups[at].spare})"
            case AllOf(parts):
                return f"({bracketed('&', (self.spelled_out(part, units) for part in parts))})"
            case AnyOf(parts):
                return f"({bracketed('|', (self.spelled_out(part, units) for part in parts))})"
            case AtLeast(total, parts):
                return f"({bracketed('+', (self._votes(part, units) for part in parts))} >= {total})"
        more = Counter(units)
        ways = [
            bracketed("&", (_met(c, more) for c in cut.clauses)) or "true" for cut in self._cuts(condition)
        ]
        return f"(!({bracketed('|', (f'({way})' for way in ways)) or 'false'}))"

    def _cuts_of(self, condition: Condition) -> list[Cut]:
        """The cuts of a condition on the network. They allow for every `depends_on` already."""
        cuts = all_cuts(replace(self._model, up_when=condition), MAX_PRISM_CUTS)
        if cuts is None:
            raise InputError(f"the network has more than {MAX_PRISM_CUTS:,} cuts, the limit for PRISM export")
        return cuts

    def _counted_down(self, at: int, units: Sequence[int]) -> str:
        group, failed = self._model.groups[at], plus(f"f{at}", units.count(at))
        return (
            f"({self.holds(group.depends_on, units)} ? {failed} : {group.count})"
            if group.depends_on
            else failed
        )

    def _votes(self, part: Condition, units: Sequence[int]) -> str:
        """What a part counts toward an `AtLeast`: a group's working units, or else 1 if it is up."""
        if isinstance(part, GroupUp):
            at = self._model.index[part.id]
            return f"({self._model.groups[at].count} - {self._counted_down(at, units)})"
        return f"({self.spelled_out(part, units)} ? 1 : 0)"


def _met(clause: Clause, more: Mapping[int, int]) -> str:
    needed = clause.failed - sum(more.get(group, 0) for group in clause.groups)
    return f"{bracketed('+', (f'f{group}' for group in clause.groups))} >= {needed}"


def bracketed(operator: str, terms: Iterable[str]) -> str:
    """Long sums, conjunctions and disjunctions, written as shallow trees.

    PRISM reads `a | b | c` as `(a | b) | c` and walks expressions by recursion, so a flat chain of some
    thousand terms overflows its stack. In brackets of sixteen, a million terms are under a hundred deep.

    The operator must be associative. The whole has no brackets, and is empty for no terms.
    """
    parts, between = list(terms), f" {operator} "
    while len(parts) > _LONGEST:
        parts = [f"({between.join(parts[at : at + _LONGEST])})" for at in range(0, len(parts), _LONGEST)]
    return between.join(parts)
