"""Boolean functions of the groups' failed units, as one shared, reduced and ordered diagram.

A function is true where its condition is down. A group's multi-valued node is held as a chain of binary
tests "at least k down", in rising order of k and linked by their high edges. The low edge of a test
settles every later test of its group too, so it always leads to another group.
"""

from collections.abc import Sequence
from typing import Protocol

from engine.structure.diagram.budget import Budget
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

_UNSPLIT = -1


class Algebra(Protocol):
    """What builds functions, and names each by a number. `Functions` describes the methods."""

    budget: Budget

    def variable(self, group: int, failed: int) -> int: ...
    def top(self, function: int) -> int: ...
    def at_least_down(self, group: int, failed: int) -> int: ...
    def node(self, variable: int, low: int, high: int) -> int: ...
    def if_then_else(self, condition: int, then: int, otherwise: int) -> int: ...


class Functions:
    """Equal functions have the same number. `order` lists the groups that can fail, from the root down."""

    def __init__(self, order: Sequence[int], budget: Budget) -> None:
        self.order, self.budget = order, budget
        self._levels = {group: level << LEVEL_SHIFT for level, group in enumerate(order)}
        self._tests: list[Test] = [*TERMINALS]
        self._unique: dict[Test, int] = {}
        self._computed: dict[tuple[int, int, int], int] = {}

    def variable(self, group: int, failed: int) -> int:
        """The test "at least so many units of the group are down". Lower numbers are nearer the root."""
        return self._levels[group] | failed

    def top(self, function: int) -> int:
        """The first variable that it tests."""
        return self._tests[function][0]

    def at_least_down(self, group: int, failed: int) -> int:
        return self.node(self._levels[group] | failed, FALSE, TRUE)

    def node(self, variable: int, low: int, high: int) -> int:
        """`high` if the variable is true, else `low`. Both must test only what comes after it."""
        if low == high:
            return low
        following, between, _ = self._tests[high]
        if between == low and following <= variable | UNITS_MASK:
            return high
        test = variable, low, high
        number = self._unique.setdefault(test, len(self._tests))
        if number == len(self._tests):
            self._tests.append(test)
        return number

    def if_then_else(self, condition: int, then: int, otherwise: int) -> int:
        """The ITE operator of Brace, Rudell and Bryant (1990), with a stack in place of recursion."""
        tests, computed, node, spend = self._tests, self._computed, self.node, self.budget.spend
        top, low, high = tests[condition]
        if low == FALSE and high == TRUE and top < tests[then][0] and top | UNITS_MASK < tests[otherwise][0]:
            return node(top, otherwise, then)  # a lone test above the rest, as most are in a vote
        tasks, results = [(condition, then, otherwise, _UNSPLIT)], list[int]()
        while tasks:
            f, g, h, top = tasks.pop()
            if top != _UNSPLIT:
                high = results.pop()
                results[-1] = computed[f, g, h] = node(top, results[-1], high)
            elif f == TRUE or g == h:
                results.append(g)
            elif f == FALSE:
                results.append(h)
            elif (g in (TRUE, f)) and (h in (FALSE, f)):
                results.append(f)
            elif (known := computed.get((f, g, h))) is not None:
                results.append(known)
            else:
                spend(1)
                (f_top, f0, f1), (g_top, g0, g1), (h_top, h0, h1) = tests[f], tests[g], tests[h]
                top = min(f_top, g_top, h_top)
                end = top | UNITS_MASK  # of this group's variables
                tasks += (
                    (f, g, h, top),
                    (
                        f1 if f_top == top else f,
                        g1 if g_top == top else g,
                        h1 if h_top == top else h,
                        _UNSPLIT,
                    ),
                    (
                        f0 if f_top <= end else f,
                        g0 if g_top <= end else g,
                        h0 if h_top <= end else h,
                        _UNSPLIT,
                    ),
                )
        return results[0]

    def diagram(self, root: int) -> Diagram:
        return flatten(root, self._tests, self._edges, self.order, self.budget)

    def _edges(self, function: int) -> tuple[list[int], list[int]]:
        failed, children = [0], []
        variable, low, high = self._tests[function]
        end = variable | UNITS_MASK
        while function > TRUE and variable <= end:
            children.append(low)
            failed.append(variable & UNITS_MASK)
            function = high
            variable, low, high = self._tests[function]
        children.append(function)
        return failed, children
