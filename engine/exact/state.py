"""A state of the model's Markov chain: where each failed unit is on its way back."""

from typing import NamedTuple

from engine.model.system import Parameter

Job = tuple[int, int]  # a group and the position of a mode


class Backlog(NamedTuple):
    """The part of a state that only repair logistics fill. A failed unit is known by its group."""

    delayed: tuple[int, ...] = ()  # units in their repair delay
    short: tuple[int, ...] = ()  # units that wait for a part: by stock, and then in order of asking
    joined: tuple[int, ...] = ()  # units that share the job or the place in the queue of one of their group
    lost: tuple[int, ...] = ()  # units that are never repaired
    orders: tuple[int, ...] = ()  # the stock of each part that is on its way
    out: tuple[int, ...] = ()  # the pools with a `start_at` whose crews have set out


NO_BACKLOG = Backlog()


class State(NamedTuple):
    """Each tuple in a state is sorted as far as its order means nothing, so that equal states look alike."""

    jobs: tuple[Job, ...]  # the repairs in progress; under a discipline that interrupts, those on hold too
    queue: tuple[int, ...]  # units that wait for a crew: by pool, and under fcfs then in order of arrival
    backlog: Backlog = NO_BACKLOG

    @property
    def groups(self) -> list[int]:
        """The group of each failed unit."""
        groups = [group for group, _ in self.jobs]
        groups += self.queue
        if (backlog := self.backlog) is not NO_BACKLOG:
            groups += backlog.delayed + backlog.short + backlog.joined + backlog.lost
        return groups


ALL_UP = State((), ())  # with every shelf full; it starts and ends a cycle

Outcomes = list[tuple[State, float]]  # each with its rate
# For the parameters that a move's rate depends on, d ln(rate) / d ln(parameter). One may come up twice.
Scores = tuple[tuple[tuple[str, Parameter], float], ...]


def with_one(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    return tuple(sorted((*items, item)))


def without_one(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    """The items without the first that equals `item`."""
    place = items.index(item)
    return items[:place] + items[place + 1 :]
