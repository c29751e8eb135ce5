"""The commands for a failed unit's way back: its delay, its part, its place in a queue, and its repair."""

from collections.abc import Iterator, Sequence

from engine.formats.prism.conditions import Conditions, bracketed
from engine.formats.prism.moves import Budget, Count, Move
from engine.formats.prism.variables import Line, Variables, total
from engine.model.events import EventTable
from engine.model.system import Model


class Repairs:
    def __init__(
        self, model: Model, events: EventTable, variables: Variables, conditions: Conditions, budget: Budget
    ) -> None:
        self._model, self._events, self._variables = model, events, variables
        self._conditions, self._budget = conditions, budget

    def after_failures(self, move: Move, units: Sequence[int]) -> list[Move]:
        """The cases in which these units go down in turn, and idle crews then set out or do not."""
        moves = [move]
        for group in units:
            moves = self._budget.split(moves, self._take_down, group)
        for pool, crews in enumerate(self._variables.crews):
            if crews.out and crews.queue:
                moves = self._budget.split(moves, self._set_out, pool, crews.out, crews.queue, units)
        return moves

    def moves(self) -> Iterator[Move]:
        """The ends of repairs, of delays and of orders."""
        variables, events = self._variables, self._events
        for pool, crews in enumerate(variables.crews):
            for group in crews.groups:
                for job, mode in zip(variables.jobs[group], events.repairs[group], strict=True):
                    yield from self._finish(
                        _one_ends(job, mode.rate).times(self._share(pool, group)), pool, group
                    )
        for group, delayed in variables.delayed.items():
            yield from self._ask_for_part(_one_ends(delayed, 1 / events.logistics[group].delay), group)
        for stock, orders, short in zip(events.stocks, variables.orders, variables.short, strict=True):
            delivery = _one_ends(orders, 1 / stock.lead_time)
            yield from delivery.where(short.length, 0, 0)
            for group, case in short.leave(delivery):
                yield from self._ask_for_crew(case, group)

    def _take_down(self, move: Move, group: int) -> Iterator[Move]:
        if held := self._variables.lost.get(group) or self._variables.delayed.get(group):
            yield move.adding(held.name, 1)
        else:
            yield from self._ask_for_part(move, group)

    def _ask_for_part(self, move: Move, group: int) -> Iterator[Move]:
        if (stock := self._events.logistics[group].stock) is None:
            yield from self._ask_for_crew(move, group)
            return
        orders, size = self._variables.orders[stock], self._events.stocks[stock].size
        for case in move.where(orders, 0, size - 1):
            yield from self._ask_for_crew(case.adding(orders.name, 1), group)
        for case in move.where(orders, size):
            yield self._variables.short[stock].join(case.adding(orders.name, 1), group)

    def _ask_for_crew(self, move: Move, group: int) -> Iterator[Move]:
        pool = self._events.logistics[group].pool or 0
        crews, places = self._variables.crews[pool], self._events.pools[pool].places
        cases = [move]
        if joined := self._variables.joined.get(group):
            held = [*self._variables.jobs[group], *([crews.queue.waiting[group]] if crews.queue else [])]
            has_job = Count(total(held), frozenset(count.name for count in held), 1)
            yield from (case.adding(joined.name, 1) for case in move.where(has_job, 1))
            cases = move.where(has_job, 0, 0)
        for case in cases:
            if not crews.queue:
                yield from self._start(case, group)
                continue
            if crews.out:
                yield from (crews.queue.join(idle, group) for idle in case.where(crews.out, 0, 0))
            for working in case.where(crews.out, 1) if crews.out else [case]:
                for free in working.where(crews.busy, 0, places - 1):
                    yield from self._start(free, group)
                yield from (crews.queue.join(full, group) for full in working.where(crews.busy, places))

    def _start(self, move: Move, group: int) -> Iterator[Move]:
        for job, mode in zip(self._variables.jobs[group], self._events.repairs[group], strict=True):
            yield move.times(mode.probability).adding(job.name, 1)

    def _set_out(
        self, move: Move, pool: int, out: Count, queue: Line, units: Sequence[int]
    ) -> Iterator[Move]:
        down, rules = self._variables.crews[pool].down, self._events.pools[pool]
        is_up = self._conditions.holds(self._model.up_when, units)
        yield from move.where(out, 1)
        # While the crews are idle, fewer than `start_at` of their units are down.
        for idle in (
            case for each in move.where(out, 0, 0) for case in each.before(down, 0, rules.start_at - 1)
        ):
            yield from idle.where(down, 0, 0)
            called = idle.where(down, rules.start_at)
            for few in idle.where(down, 1, rules.start_at - 1):
                yield from few.given(is_up)
                called += few.given(is_up, False)
            most = rules.start_at - 1 + len(units)
            moves = [case.adding(out.name, 1) for case in called]
            for _ in range(min(rules.places, most)):
                moves = self._budget.split(moves, self._serve, pool, queue)
            yield from moves

    def _serve(self, move: Move, pool: int, queue: Line) -> Iterator[Move]:
        """The cases in which a free crew takes a waiting unit, and that in which there is none.

        A line with no order is served at random, also where all in it are about to be served.
        """
        yield from move.where(queue.length, 0, 0)
        by_group = self._events.pools[pool].discipline.by_group
        for waits in move.where(queue.length, 1):
            tickets = {group: waits.now(count) for group, count in queue.waiting.items()}
            all_tickets = waits.now(queue.length)
            if by_group:
                tickets = {group: f"min({units}, 1)" for group, units in tickets.items()}
                all_tickets = self._conditions.named(f"({bracketed('+', tickets.values())})")
            for group, case in queue.leave(waits):
                by_chance = len(tickets) > 1 and not queue.places
                yield from self._start(
                    case.times(f"{tickets[group]} / max({all_tickets}, 1)" if by_chance else 1), group
                )

    def _finish(self, move: Move, pool: int, group: int) -> Iterator[Move]:
        crews, others = self._variables.crews[pool], ""
        if joined := self._variables.joined.get(group):
            move, others = move.setting({joined.name: "0"}), f" - {joined.name}"
        if crews.out:
            move = move.setting({crews.out.name: f"({move.now(crews.down)}{others} > 0 ? 1 : 0)"})
        yield from self._serve(move, pool, crews.queue) if crews.queue else [move]

    def _share(self, pool: int, group: int) -> str | float:
        """The factor on a group's repair rate, where the crews are shared out by priority."""
        rules, ranks, jobs = self._events.pools[pool], self._events.priorities, self._variables.jobs
        if not (rules.is_short and rules.discipline.interrupts):
            return 1
        groups = self._variables.crews[pool].groups
        ahead = total([job for at in groups if ranks[at] > ranks[group] for job in jobs[at]])
        level = total([job for at in groups if ranks[at] == ranks[group] for job in jobs[at]])
        return self._conditions.named(f"min(1, max({rules.crews} - {ahead}, 0) / max({level}, 1))")


def _one_ends(count: Count, rate: float) -> Move:
    """The move on which one of some things ends, each of which does so at this rate."""
    return Move(f"{rate!r} * {count.name}", {count: (1, count.most)}).adding(count.name, -1)
