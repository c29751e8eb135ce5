"""The model's Markov chain in plain Python, written from the file format's definitions.

It shares nothing with the event table or the compiled simulation, so that each can check the other.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from engine.exact.failure_rules import FailureRules
from engine.exact.repair_rules import RepairRules
from engine.exact.state import ALL_UP, Outcomes, Scores, State
from engine.model.system import Model

__all__ = ["ALL_UP", "State", "Transitions"]


class Transitions:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.work = 0  # the units in all the failures listed so far that take several down
        self._failing, self._repairing = FailureRules(model), RepairRules(model)
        self._falls = cache(self._failing.falls)  # many states differ only in their queues and modes

    def failed(self, state: State) -> list[int]:
        """How many units of each group are down."""
        failed = [0] * len(self.model.groups)
        for group in state.groups:
            failed[group] += 1
        return failed

    def failure_rates(self, failed: Sequence[int]) -> list[float]:
        """For each group, the rate at which one of its units fails by itself."""
        return self._failing.own_rates(failed)

    def total_failure_rate(self, failed: Sequence[int]) -> float:
        """The sum of the rates of `failures`, without listing them."""
        return self._failing.total_rate(failed)

    def failures(self, state: State, failed: Sequence[int]) -> Outcomes:
        """The states that one failure or shock leads to, with their rates."""
        return [outcome for _, outcomes in self._failures(state, failed) for outcome in outcomes]

    def repairs(self, state: State) -> Outcomes:
        """The states that the end of one repair, delay or delivery leads to, with their rates."""
        return [outcome for _, outcomes in self._repairing.moves(state) for outcome in outcomes]

    def scored_moves(self, state: State) -> Iterator[tuple[Scores, Outcomes]]:
        """Both `failures` and `repairs`, in sets whose rates depend on the parameters in the same way."""
        yield from self._failures(state, self.failed(state))
        yield from self._repairing.moves(state)

    def _failures(self, state: State, failed: Sequence[int]) -> Iterator[tuple[Scores, Outcomes]]:
        repairing = self._repairing
        # The outcomes of a shock mostly differ by one more unit, so each is built on the one before it.
        known: dict[tuple[int, ...], Outcomes] = {}
        for units, rate, scores, _ in self._falls(tuple(failed)):
            if len(units) == 1:
                outcomes = repairing.after_failure(state, units[0], rate)
            else:
                self.work += len(units)
                start, rest = (
                    (known[units[:-1]], units[-1:]) if units[:-1] in known else ([(state, 1.0)], units)
                )
                known[units] = chances = repairing.after_failures(start, rest)
                outcomes = [(after, rate * chance) for after, chance in chances]
            if repairing.deferring:
                outcomes = repairing.set_out(outcomes, partial(self._is_down, outcomes[0][0]))
            yield scores, outcomes

    def _is_down(self, state: State) -> bool:
        return not self._failing.holds(self.model.up_when, tuple(self.failed(state)))
