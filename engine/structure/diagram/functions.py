"""Boolean functions of the groups' failed units, as one shared, reduced and ordered diagram.

A function is true where its condition is down. A group's multi-valued node is held as a chain of binary
tests "at least k down", in rising order of k and linked by their high edges. The low edge of a test
settles every later test of its group too, so it always leads to another group.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Protocol

import numpy as np

from engine.jit.arrays import Ints, ints
from engine.structure.diagram.budget import Budget
from engine.structure.diagram.records import (
    FALSE,
    LEVEL_SHIFT,
    TERMINALS,
    TRUE,
    UNITS_MASK,
    Diagram,
    Test,
    assembled,
    chains,
)

_UNSPLIT = -1


class Algebra(Protocol):
    """The operations that build Boolean functions, each of which is named by a number. See `Functions`."""

    budget: Budget

    def variable(self, group: int, failed: int) -> int: ...
    def top(self, function: int) -> int: ...
    def at_least_down(self, group: int, failed: int) -> int: ...
    def node(self, variable: int, low: int, high: int) -> int: ...
    def if_then_else(self, condition: int, then: int, otherwise: int) -> int: ...


class Functions:
    """A table of Boolean functions, in which equal functions have the same number.

    `order` lists the groups that can fail, from the root down.
    """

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
        """The variable at the root of a function."""
        return self._tests[function][0]

    def level(self, function: int) -> int:
        """The place in `order` of the group at the root of a function."""
        return self.top(function) >> LEVEL_SHIFT

    def thresholds(self, function: int, level: int) -> Iterator[int]:
        """The numbers of failed units at which a function tests the group at this level, and none above."""
        while self.level(function) == level:
            variable, _, function = self._tests[function]
            yield variable & UNITS_MASK

    def given(self, function: int, level: int, failed: int) -> int:
        """The cofactor of a function that tests nothing above this level, with so many units down there."""
        while self.level(function) == level:
            variable, low, high = self._tests[function]
            function = high if failed >= variable & UNITS_MASK else low
        return function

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
        """The function `root` as a multi-valued `Diagram`.

        A node's first edge is its first test's low edge. Each test of its chain then starts another.
        """
        variables, low, high = np.fromiter(chain.from_iterable(self._tests), np.int64).reshape(-1, 3).T
        heads = self._heads(root)
        owners, tests, ends = chains(heads, variables, high, self.budget)
        return assembled(
            heads,
            variables,
            ints(self.order),
            owners=np.concatenate([np.arange(len(heads)), owners]),
            failed=np.concatenate([np.zeros_like(heads), variables[tests] & UNITS_MASK]),
            children=np.concatenate(
                [low[heads], np.where(high[tests] == ends[owners], high[tests], low[high[tests]])]
            ),
        )

    def _heads(self, root: int) -> Ints:
        """The root, and the tests below it that an edge from another group leads to."""
        tests, used, heads = self._tests, bytearray(len(self._tests)), bytearray(len(self._tests))
        used[root] = heads[root] = True
        for number in range(root, TRUE, -1):
            if used[number]:
                variable, low, high = tests[number]
                used[low] = used[high] = heads[low] = True
                if tests[high][0] > variable | UNITS_MASK:
                    heads[high] = True
        heads[FALSE], heads[TRUE] = root == FALSE, root == TRUE
        return np.flatnonzero(heads)
