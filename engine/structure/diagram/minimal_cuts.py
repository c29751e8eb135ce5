"""Every minimal cut, as a zero-suppressed diagram (Rauzy, 1993).

Let a node of the decision diagram have children f₀, f₁, … from k₀ = 0, k₁, … failed units of its group,
and let M(f) be the minimal cuts of f. A failure never brings the system up, so a minimal cut of fᵢ needs
all kᵢ units unless it is a minimal cut of fᵢ₋₁ too. The node's minimal cuts are therefore M(f₀), and for
each i ≥ 1 the clause "at least kᵢ down" joined to each cut of M(fᵢ) − M(fᵢ₋₁).
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Protocol, TypeVar

import numpy as np

from engine.model.system import Model
from engine.structure.diagram.budget import MOST_NATIVE_VARIABLES, Budget, TooLargeError
from engine.structure.diagram.build import WORK, diagram_of
from engine.structure.diagram.families import EMPTY_CUT, NO_CUT, Families
from engine.structure.diagram.records import LEVEL_SHIFT, UNITS_MASK, Diagram, Test, flatten

Family = TypeVar("Family")

_WORTH_OXIDD = 1500  # steps of a difference that take as long in Python as it takes to start OxiDD
_ROOM = 2  # OxiDD's, in nodes for each unit of work


class FamilyStore(Protocol[Family]):
    @property
    def terminals(self) -> tuple[Family, Family]:
        """The family with no cut, and the one with only the empty cut."""

    def adding(self, clause: int, family: Family, cuts: Family, but_for: Family) -> Family:
        """`family`, and the clause joined to each of `cuts` that is not among `but_for`."""

    def exported(self, family: Family) -> tuple[int, list[Test]]:
        """Its position in a list of tests, as `Families` holds them."""


def cut_diagram_of(model: Model, work: int = WORK) -> Diagram | None:
    """None if this, or the decision diagram before it, takes more than `work`.

    Each path from the root to DOWN is one minimal cut, and each cut is one path. An edge whose `failed` is
    k > 0 is the clause "at least k units of this group are down"; one with 0 adds no clause. Edges that
    lead to no cut are left out, so UP never appears.
    """
    return _cut_diagram_of(model, work)


@lru_cache(maxsize=8)
def _cut_diagram_of(model: Model, work: int) -> Diagram | None:
    if diagram := diagram_of(model, work):
        with suppress(TooLargeError):
            return _minimal_cuts(model, diagram, work)
    return None


def _minimal_cuts(model: Model, diagram: Diagram, work: int) -> Diagram:
    budget = Budget(work)
    budget.spend(len(diagram.edges) / 2)
    order = list(dict.fromkeys(diagram.nodes["group"][::-1].tolist()))
    levels = np.zeros(len(model.groups), np.int64)
    levels[order] = np.arange(len(order)) << LEVEL_SHIFT
    groups = np.repeat(diagram.nodes["group"], diagram.nodes["last"] - diagram.nodes["first"])
    clauses = (levels[groups] | diagram.edges["failed"]).tolist()
    variables = sorted(clause for clause in set(clauses) if clause & UNITS_MASK)
    suits_oxidd = len(variables) <= MOST_NATIVE_VARIABLES
    try:
        capacities = [model.groups[group].capacity for group in order]
        in_python = Budget(min(_WORTH_OXIDD, work) if suits_oxidd else work)
        root, tests = _cuts_of_root(diagram, clauses, Families(capacities, in_python))
    except TooLargeError:
        if not suits_oxidd:
            raise
        from engine.structure.diagram.native import NativeFamilies  # few models need it

        root, tests = _cuts_of_root(diagram, clauses, NativeFamilies(variables, _ROOM * work, budget))
    return flatten(root, tests, partial(_edges, tests), order, budget)


def _cuts_of_root(
    diagram: Diagram, clauses: Sequence[int], store: FamilyStore[Family]
) -> tuple[int, list[Test]]:
    """`clauses` has each edge's."""
    children, adding = diagram.edges["child"].tolist(), store.adding
    cuts = [store.terminals[0]] * len(diagram.nodes) + [*store.terminals]  # UP and DOWN index the last two
    for node, (_, first, last) in enumerate(diagram.nodes.tolist()):
        family = cuts[children[first]]
        for edge in range(last - 1, first, -1):
            family = adding(clauses[edge], family, cuts[children[edge]], cuts[children[edge - 1]])
        cuts[node] = family
    return store.exported(cuts[len(diagram.nodes) - 1])


def _edges(tests: Sequence[Test], family: int) -> tuple[list[int], list[int]]:
    failed, children = [0], [NO_CUT]
    clause, low, high = tests[family]
    end = clause | UNITS_MASK
    while family > EMPTY_CUT and clause <= end:
        failed.append(clause & UNITS_MASK)
        children.append(high)
        family = low
        clause, low, high = tests[family]
    children[0] = family
    return (failed, children) if family != NO_CUT else (failed[1:], children[1:])
