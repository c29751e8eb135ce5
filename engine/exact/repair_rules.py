"""A failed unit's way back: its delay, its part, its place in a queue, and its repair."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.exact.state import NO_BACKLOG, Job, Outcomes, Scores, State, with_one, without_one
from engine.model.system import Discipline, Model, Pool


class _Crews(NamedTuple):
    """A pool, as the chain needs it."""

    crews: int
    places: int  # how many jobs it can have at once
    discipline: Discipline
    start_at: int


class RepairRules:
    def __init__(self, model: Model) -> None:
        self._model = model
        pools = {pool.id: at for at, pool in enumerate(model.crew_pools)}
        stocks: dict[str | None, int] = {stock.id: at for at, stock in enumerate(model.stocks)}
        self._pool_of = [pools.get(group.pool, -1) if group.repairable else -1 for group in model.groups]
        self._stock_of = [stocks.get(group.stock, -1) for group in model.groups]
        units = Counter[int]()
        for group, pool in zip(model.groups, self._pool_of, strict=True):
            units[pool] += group.count
        self._pools = [_crews_of(pool, units[at]) for at, pool in enumerate(model.crew_pools)]
        self.deferring = [at for at, pool in enumerate(self._pools) if pool.start_at > 1]
        in_order = {at for at, p in enumerate(self._pools) if p.discipline == "fcfs" and p.crews < units[at]}
        # A stable sort by this key keeps the order of arrival where it matters.
        self._queue_key = [(p, 0 if p in in_order else at) for at, p in enumerate(self._pool_of)].__getitem__

    def after_failure(self, state: State, group: int, rate: float) -> Outcomes:
        """The states in which a unit has gone down, and has got as far on its way back as it can."""
        if self._pool_of[group] < 0:
            return [(_with(state, lost=with_one(state.backlog.lost, group)), rate)]
        if self._model.groups[group].repair_delay:
            return [(_with(state, delayed=with_one(state.backlog.delayed, group)), rate)]
        if self._stock_of[group] >= 0:
            return self._ask_for_part(state, group, rate)
        return self._ask_for_crew(state, group, rate)

    def after_failures(self, outcomes: Outcomes, units: Sequence[int]) -> Outcomes:
        """What becomes of some outcomes when these units go down in turn."""
        for group in units:
            outcomes = _merged(
                [end for start, rate in outcomes for end in self.after_failure(start, group, rate)]
            )
        return outcomes

    def set_out(self, outcomes: Outcomes, is_down: Callable[[], bool]) -> Outcomes:
        """The outcomes of one instant, once the idle crews that have cause to have set out."""
        first = outcomes[0][0]  # they differ only in the modes drawn
        down = Counter(self._pool_of[group] for group in first.groups)
        for pool in self.deferring:
            idle = pool not in first.backlog.out
            if idle and down[pool] and (down[pool] >= self._pools[pool].start_at or is_down()):
                outcomes = [(_with(s, out=with_one(s.backlog.out, pool)), rate) for s, rate in outcomes]
                waiting = sum(self._pool_of[group] == pool for group in first.queue)
                for _ in range(min(waiting, self._pools[pool].places)):
                    outcomes = _merged([end for s, rate in outcomes for end in self._serve(s, pool, rate)])
        return outcomes

    def moves(self, state: State) -> Iterator[tuple[Scores, Outcomes]]:
        """Each repair, delay or delivery that can end, with the states that follow."""
        groups, (jobs, queue, backlog) = self._model.groups, state
        for place, share in enumerate(self._crew_shares(jobs)):
            if share > 0:
                group, mode = jobs[place]
                rest, pool = State(jobs[:place] + jobs[place + 1 :], queue, backlog), self._pool_of[group]
                if backlog is not NO_BACKLOG:
                    rest = self._mended(rest, group)
                rate = groups[group].modes[mode].repair_rate * share
                yield (((groups[group].id, "repair"), 1.0),), self._serve(rest, pool, rate)
        if backlog is NO_BACKLOG:
            return
        for group, units in Counter(backlog.delayed).items():
            rest = _with(state, delayed=without_one(backlog.delayed, group))
            outcomes = self._ask_for_part(rest, group, units / groups[group].repair_delay)
            yield (((groups[group].id, "repair_delay"), -1.0),), outcomes
        for at, orders in Counter(backlog.orders).items():
            stock = self._model.stocks[at]
            yield (((stock.id, "lead_time"), -1.0),), self._deliver(state, at, orders / stock.lead_time)

    def _ask_for_part(self, state: State, group: int, rate: float) -> Outcomes:
        if (stock := self._stock_of[group]) >= 0:
            # Every part that is missing from the shelf is on order.
            is_empty = state.backlog.orders.count(stock) >= self._model.stocks[stock].size
            state = _with(state, orders=with_one(state.backlog.orders, stock))
            if is_empty:
                short = sorted((*state.backlog.short, group), key=self._stock_of.__getitem__)
                return [(_with(state, short=tuple(short)), rate)]
        return self._ask_for_crew(state, group, rate)

    def _deliver(self, state: State, stock: int, rate: float) -> Outcomes:
        state = _with(state, orders=without_one(state.backlog.orders, stock))
        for group in state.backlog.short:
            if self._stock_of[group] == stock:
                return self._ask_for_crew(
                    _with(state, short=without_one(state.backlog.short, group)), group, rate
                )
        return [(state, rate)]

    def _ask_for_crew(self, state: State, group: int, rate: float) -> Outcomes:
        jobs, queue, backlog = state
        if self._model.groups[group].repair_together and (group in queue or group in dict(jobs)):
            return [(_with(state, joined=with_one(backlog.joined, group)), rate)]
        at = self._pool_of[group]
        pool = self._pools[at]
        busy = len(jobs) if len(self._pools) == 1 else sum(self._pool_of[other] == at for other, _ in jobs)
        if busy < pool.places and (pool.start_at == 1 or at in backlog.out):
            return self._start(state, queue, group, rate)
        return [(State(jobs, tuple(sorted((*queue, group), key=self._queue_key)), backlog), rate)]

    def _start(self, state: State, queue: tuple[int, ...], group: int, rate: float) -> Outcomes:
        """The states in which a repair in the group has begun, and `queue` is left."""
        jobs, _, backlog = state
        outcomes = []
        for position, mode in enumerate(self._model.groups[group].modes):
            place = bisect(jobs, job := (group, position))
            outcomes.append(
                (State((*jobs[:place], job, *jobs[place:]), queue, backlog), rate * mode.probability)
            )
        return outcomes

    def _mended(self, state: State, group: int) -> State:
        """The state once the units that shared a finished job work, and crews with no more to do are idle."""
        state = _with(state, joined=tuple(other for other in state.backlog.joined if other != group))
        pool = self._pool_of[group]
        if pool in state.backlog.out and all(self._pool_of[other] != pool for other in state.groups):
            return _with(state, out=without_one(state.backlog.out, pool))
        return state

    def _serve(self, state: State, pool: int, rate: float) -> Outcomes:
        """The states in which a free crew has taken one of the pool's waiting units, if there is any."""
        queue = state.queue
        waiting = queue if len(self._pools) == 1 else [g for g in queue if self._pool_of[g] == pool]
        if not waiting:
            return [(state, rate)]
        discipline = self._pools[pool].discipline
        if discipline not in ("random-unit", "random-group"):
            return self._start(state, without_one(queue, waiting[0]), waiting[0], rate)
        tickets = Counter(waiting if discipline == "random-unit" else set(waiting))
        each = rate / tickets.total()
        return [
            outcome
            for group, held in tickets.items()
            for outcome in self._start(state, without_one(queue, group), group, each * held)
        ]

    def _crew_shares(self, jobs: Sequence[Job]) -> list[float]:
        """The share of one crew's effort that each job gets."""
        if len(self._pools) == 1:
            return self._shares_in(self._pools[0], jobs)
        shares: dict[Job, float] = {}
        for at in {self._pool_of[group] for group, _ in jobs}:
            own = [job for job in jobs if self._pool_of[job[0]] == at]
            shares.update(zip(own, self._shares_in(self._pools[at], own), strict=True))
        return [shares[job] for job in jobs]

    def _shares_in(self, pool: _Crews, jobs: Sequence[Job]) -> list[float]:
        if pool.discipline != "priority" or len(jobs) <= pool.crews:
            return [min(1.0, pool.crews / max(len(jobs), 1))] * len(jobs)
        ranks = [self._model.groups[group].priority for group, _ in jobs]
        left = [max(pool.crews - sum(other > rank for other in ranks), 0) for rank in ranks]
        return [min(1.0, free / ranks.count(rank)) for free, rank in zip(left, ranks, strict=True)]


def _crews_of(pool: Pool, units: int) -> _Crews:
    crews = min(pool.crews or units, units)
    places = units if pool.discipline in ("shared", "priority") else crews
    return _Crews(crews, places, pool.discipline, pool.start_at)


def _with(state: State, **changes: tuple[int, ...]) -> State:
    """The state with these changes to its backlog."""
    return State(state.jobs, state.queue, state.backlog._replace(**changes))


def _merged(outcomes: Outcomes) -> Outcomes:
    if len(outcomes) == 1:
        return outcomes
    rates: dict[State, float] = defaultdict(float)
    for state, rate in outcomes:
        rates[state] += rate
    return list(rates.items())
