"""Families of cuts in which none contains another, as one shared zero-suppressed diagram (Minato, 1993).

A test (clause, low, high) stands for the cuts of `low`, and those of `high` with the clause added. The
clauses of one group are linked by their low edges.
"""

import math
from collections.abc import Sequence

from engine.structure.diagram.budget import Budget, TooLargeError
from engine.structure.diagram.records import FALSE, LEVEL_SHIFT, TERMINALS, TRUE, UNITS_MASK, Test

NO_CUT, EMPTY_CUT = FALSE, TRUE  # the families {} and {∅}


class Families:
    """A `FamilyStore` in Python.

    A cut weighs the capacity of its units. Two families whose ranges of weight do not meet have no cut in
    common, which settles every difference at once in a vote or a threshold of capacity.
    """

    def __init__(self, capacities: Sequence[float], budget: Budget) -> None:
        self._capacities, self._budget = capacities, budget  # by level
        self._lightest, self._heaviest = [math.inf, 0.0], [-math.inf, 0.0]
        self._tests: list[Test] = [*TERMINALS]
        self._unique: dict[Test, int] = {}
        self._computed: dict[tuple[int, int], int] = {}
        self.terminals = NO_CUT, EMPTY_CUT

    def adding(self, clause: int, family: int, cuts: int, but_for: int) -> int:
        return self._node(clause, family, self._difference(cuts, but_for))

    def _node(self, clause: int, low: int, high: int) -> int:
        if high == NO_CUT:
            return low
        test = clause, low, high
        number = self._unique.setdefault(test, len(self._tests))
        if number == len(self._tests):
            self._tests.append(test)
            weight = self._capacities[clause >> LEVEL_SHIFT] * (clause & UNITS_MASK)
            self._lightest.append(min(self._lightest[low], self._lightest[high] + weight))
            self._heaviest.append(max(self._heaviest[low], self._heaviest[high] + weight))
        return number

    def _difference(self, family: int, removed: int) -> int:
        """The cuts of `family` that are not in `removed`, with a stack in place of recursion."""
        tests, computed, node = self._tests, self._computed, self._node
        lightest, heaviest = self._lightest, self._heaviest
        tasks, results, before = [(family, removed, False)], list[int](), len(computed)
        while tasks:
            f, g, split = tasks.pop()
            if split:
                high = results.pop()
                results[-1] = computed[f, g] = node(min(tests[f][0], tests[g][0]), results[-1], high)
            elif f == g:
                results.append(NO_CUT)
            elif f <= EMPTY_CUT or heaviest[f] < lightest[g] or heaviest[g] < lightest[f]:
                results.append(f)  # and a family with the empty cut has no other
            elif (known := computed.get((f, g))) is not None:
                results.append(known)
            else:
                (f_top, f0, f1), (g_top, g0, g1) = tests[f], tests[g]
                if f_top < g_top:
                    g0, g1 = g, NO_CUT
                elif g_top < f_top:
                    f0, f1 = f, NO_CUT
                tasks += (f, g, True), (f1, g1, False), (f0, g0, False)
                if len(computed) - before > self._budget.left:
                    raise TooLargeError
        self._budget.spend(len(computed) - before)
        return results[0]

    def exported(self, family: int) -> tuple[int, list[Test]]:
        return family, self._tests
