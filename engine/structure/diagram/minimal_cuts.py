"""Every minimal cut, as a zero-suppressed diagram (Rauzy, 1993; Minato, 1993).

Let a node of the decision diagram have children f₀, f₁, … from k₀ = 0, k₁, … failed units of its group,
and let M(f) be the minimal cuts of f. A failure never brings the system up, so a minimal cut of fᵢ needs
all kᵢ units unless it is a minimal cut of fᵢ₋₁ too. The node's minimal cuts are therefore M(f₀), and for
each i ≥ 1 the clause "at least kᵢ down" joined to each cut of M(fᵢ) − M(fᵢ₋₁).
"""

from contextlib import suppress
from functools import lru_cache

from engine.model.system import Model
from engine.structure.diagram.budget import Budget, TooLargeError
from engine.structure.diagram.build import WORK, diagram_of
from engine.structure.diagram.records import (
    FALSE,
    LEVEL_SHIFT,
    TERMINALS,
    TRUE,
    UNITS_MASK,
    Diagram,
    Test,
    flatten,
)

_NO_CUT, _EMPTY_CUT = FALSE, TRUE  # the families {} and {∅}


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
            return minimal_cuts(diagram, Budget(work))
    return None


def minimal_cuts(diagram: Diagram, budget: Budget) -> Diagram:
    budget.spend(len(diagram.edges) / 2)
    order = list(dict.fromkeys(diagram.nodes["group"][::-1].tolist()))
    levels = {group: level << LEVEL_SHIFT for level, group in enumerate(order)}
    failed, children = diagram.edges["failed"].tolist(), diagram.edges["child"].tolist()
    families = _Families(budget)
    cuts = [_NO_CUT] * len(diagram.nodes) + [_NO_CUT, _EMPTY_CUT]  # the last two for UP and DOWN
    for node, (group, first, last) in enumerate(diagram.nodes.tolist()):
        family = cuts[children[first]]
        for edge in range(last - 1, first, -1):
            fresh = families.difference(cuts[children[edge]], cuts[children[edge - 1]])
            family = families.node(levels[group] | failed[edge], family, fresh)
        cuts[node] = family
    return flatten(cuts[-3], families.tests, families.edges, order, budget)


class _Families:
    """Families of cuts in which none contains another. A test (clause, low, high) stands for the cuts of
    `low`, and those of `high` with the clause added. The clauses of a group are linked by their low edges.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.tests: list[Test] = [*TERMINALS]
        self._unique: dict[Test, int] = {}
        self._computed: dict[tuple[int, int], int] = {}

    def node(self, clause: int, low: int, high: int) -> int:
        if high == _NO_CUT:
            return low
        test = clause, low, high
        number = self._unique.setdefault(test, len(self.tests))
        if number == len(self.tests):
            self.tests.append(test)
        return number

    def difference(self, family: int, removed: int) -> int:
        """The cuts of `family` that are not in `removed`, with a stack in place of recursion."""
        tests, computed, node = self.tests, self._computed, self.node
        tasks, results, before = [(family, removed, False)], list[int](), len(computed)
        while tasks:
            f, g, split = tasks.pop()
            if split:
                high = results.pop()
                results[-1] = computed[f, g] = node(min(tests[f][0], tests[g][0]), results[-1], high)
            elif f == g:
                results.append(_NO_CUT)
            elif f <= _EMPTY_CUT or g <= _EMPTY_CUT:  # a family with the empty cut has no other
                results.append(f)
            elif (known := computed.get((f, g))) is not None:
                results.append(known)
            else:
                (f_top, f0, f1), (g_top, g0, g1) = tests[f], tests[g]
                if f_top < g_top:
                    g0, g1 = g, _NO_CUT
                elif g_top < f_top:
                    f0, f1 = f, _NO_CUT
                tasks += (f, g, True), (f1, g1, False), (f0, g0, False)
                if len(computed) - before > self._budget.left:
                    raise TooLargeError
        self._budget.spend(len(computed) - before)
        return results[0]

    def edges(self, family: int) -> tuple[list[int], list[int]]:
        failed, children = [0], [_NO_CUT]
        clause, low, high = self.tests[family]
        end = clause | UNITS_MASK
        while family > _EMPTY_CUT and clause <= end:
            failed.append(clause & UNITS_MASK)
            children.append(high)
            family = low
            clause, low, high = self.tests[family]
        children[0] = family
        return (failed, children) if family != _NO_CUT else (failed[1:], children[1:])
