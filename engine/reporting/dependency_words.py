"""A model's dependencies and repair logistics as sentences and tables.

All of it is plain text, which whoever shows it must escape.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from engine.analysis.figures import exact_duration, exact_percent
from engine.model.conditions import Condition, GroupUp
from engine.model.system import Group, Model, Pool, RateFactor
from engine.model.units import HOURS
from engine.phrases import plural, shortened, some
from engine.reporting.condition_words import condition_in_words

Table = list[dict[str, str]]
T = TypeVar("T", bound=Hashable)

_MOST_SENTENCES = 8  # about one key
_MOST_IN_A_CELL = 12
_DISCIPLINES = {
    "fcfs": "the unit that has waited longest is repaired next",
    "priority": "crews drop their work for a unit of higher priority",
    "shared": "all failed units are worked on at once, each more slowly",
    "random-unit": "a free crew takes a waiting unit at random",
    "random-group": "a free crew takes at random one of the parts that have a unit waiting",
}


def dependence_in_words(model: Model) -> Iterator[str]:
    """What `depends_on` means for this model. Unlike the rest, it also holds in a snapshot."""
    if dependents := [group.id for group in model.groups if group.depends_on]:
        yield (
            "A part counts as down while what it depends on is down, and meanwhile fails and is repaired "
            f"as usual. That holds for {some(dependents)}; the table of dependencies says on what."
        )


def couplings_in_words(model: Model) -> Iterator[str]:
    """How units fail together, or one because of another."""

    def beta(share: float, names: str) -> str:
        return (
            f"In {names}, a common cause takes down all the working units at once, at {exact_percent(share)} "
            f"of one unit's failure rate. Each fails by itself at the other {exact_percent(1 - share)}."
        )

    def rate_factor(entry: RateFactor, names: str) -> str:
        when = f"Unless {condition_in_words(entry.while_down, model)}"
        if isinstance(entry.while_down, GroupUp):
            when = f"While {shortened(entry.while_down.id)} is down"
        if not entry.factor:
            return f"{when}, no unit of {names} fails by itself."
        return f"{when}, the failure rate of {names} is multiplied by {entry.factor:g}."

    def start_failure(chance: float, names: str) -> str:
        return (
            f"A spare of {names} fails to start at {exact_percent(chance)} of its calls. It is then down, "
            "and the next spare is called."
        )

    def standby(group: Group) -> list[tuple[Condition, float, int]]:
        return [(group.standby_for, group.standby_factor, group.active)] if group.standby_for else []

    def standby_for(how: tuple[Condition, float, int], names: str) -> str:
        condition, factor, active = how
        fails = f"fails at {exact_percent(factor)} of the rate" if factor else "does not fail"
        return (
            f"While {condition_in_words(condition, model)}, each unit of {names} is a spare, and {fails}. "
            f"Otherwise {plural(active, 'unit')} {'is' if active == 1 else 'are'} called into service."
        )

    if model.common_causes:
        yield (
            f"Shocks come at random: {some(cause.id for cause in model.common_causes)}. One takes down each "
            "working unit that it strikes, spares too, with the chance in the table of common causes."
        )
    yield from _by_value(model, "beta factors", beta, lambda g: [g.beta] if g.beta and g.count > 1 else [])
    yield from _by_value(model, "rate factors", rate_factor, lambda group: group.rate_factors)
    yield from _by_value(model, "rules for standby", standby_for, standby)
    yield from _by_value(
        model, "chances of a failed start", start_failure, lambda g: [g.start_failure] * g.may_fail_to_start
    )
    if not model.fails_while_down:
        yield "Nothing fails while the system is down."


def repairs_in_words(model: Model) -> Iterator[str]:
    """What a repair waits for, and who does it."""

    def delay(mean: float, names: str) -> str:
        return (
            f"A failed unit of {names} waits {_duration(mean, model)} on average, an exponential time, "
            "before it asks for a part or a crew."
        )

    if model.never_repaired:
        yield f"A failed unit of {some(group.id for group in model.never_repaired)} is never repaired."
        if len(model.never_repaired) == len(model.failing):
            return
    yield from _by_value(model, "repair delays", delay, lambda g: [g.repair_delay] if g.repair_delay else [])
    if model.stocks:
        yield (
            f"A failed unit of {some(group.id for group in model.groups if group.stock)} takes a part from "
            "its stock and orders another, which comes after an exponential lead time. If the shelf is "
            "empty, it waits its turn for a part and holds no crew. Stocks start full."
        )
    if model.pools:
        yield "A part is repaired only by the crews of its own pool, as in the table of pools."
    elif model.queues:
        crews = plural(model.working_crews, "crew")
        yield f"Repairs share {crews}. When more units are down, {_DISCIPLINES[model.discipline]}."
    elif {"repairable", "repair_delay", "stock", "start_at"}.isdisjoint(model.features):
        yield "The repair of a unit begins as soon as it fails."
    else:
        yield "There is a crew for every repair."
    if "start_at" in model.features:
        enough = "as many of their units as the table says" if model.pools else f"{model.start_at:,} units"
        yield (
            f"Idle crews set out only once {enough} are down, or one is and the system is too. They then "
            "work until none is down."
        )
    if together := [group.id for group in model.groups if group.repair_together]:
        yield f"For {some(together)}, one repair mends all the failed units that are ready for it."


def pools_with_a_queue(model: Model) -> list[Pool]:
    """The pools in which a failed unit can find every crew busy."""
    units = Counter[str | None]()
    for group in model.groups:
        units[group.pool] += group.count * group.repairable
    return [pool for pool in model.crew_pools if pool.crews and pool.crews < units[pool.id]]


def dependency_tables(model: Model, *, through_time: bool = True) -> dict[str, Table]:
    """The tables that have any rows, by title. Only the first holds for a snapshot too."""
    tables = {"Dependencies": _dependencies(model)}
    if through_time:
        tables |= {
            "Common causes": _common_causes(model),
            "Pools of crews": _pools(model),
            "Stocks of spare parts": _stocks(model),
        }
    return {title: without_empty_columns(rows) for title, rows in tables.items() if rows}


def without_empty_columns(rows: Table) -> Table:
    """The table with only the columns that any row fills, and with a dash in each empty cell."""
    used = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    return [{heading: row[heading] or "–" for heading in used} for row in rows]


def _dependencies(model: Model) -> Table:
    members = _members(model, lambda group: [group.depends_on] if group.depends_on else [])
    return [
        {"Part": some(names, _MOST_IN_A_CELL), "Is up only while": condition_in_words(condition, model)}
        for condition, names in members.items()
    ]


def _common_causes(model: Model) -> Table:
    return [
        {
            "Common cause": shortened(cause.id),
            "Mean time between shocks": _duration(1 / cause.failure_rate, model),
            "Strikes": some(cause.strikes, _MOST_IN_A_CELL),
            "Chance for each unit": exact_percent(cause.probability),
        }
        for cause in model.common_causes
    ]


def _pools(model: Model) -> Table:
    members = _members(model, lambda group: [group.pool] if group.modes else [])
    queueing = set(pools_with_a_queue(model))
    return [
        {
            "Pool": shortened(pool.id or "(no pool)"),
            "Crews": f"{pool.crews:,}" if pool.crews else "unlimited",
            "When all are busy": _DISCIPLINES[pool.discipline] if pool in queueing else "",
            "Sets out at": f"{pool.start_at:,} units down" if pool.start_at > 1 else "",
            "Repairs": some(members[pool.id], _MOST_IN_A_CELL),
        }
        for pool in (model.crew_pools if model.pools else ())
    ]


def _stocks(model: Model) -> Table:
    members = _members(model, lambda group: [group.stock])
    return [
        {
            "Stock": shortened(stock.id),
            "Parts": f"{stock.size:,}",
            "Mean lead time": _duration(stock.lead_time, model),
            "Serves": some(members[stock.id], _MOST_IN_A_CELL),
        }
        for stock in model.stocks
    ]


def _members(model: Model, values_of: Callable[[Group], Iterable[T]]) -> dict[T, list[str]]:
    """The ids of the groups that have each value."""
    members = defaultdict(list)
    for group in model.groups:
        for value in values_of(group):
            members[value].append(group.id)
    return members


def _by_value(
    model: Model, things: str, say: Callable[[T, str], str], values_of: Callable[[Group], Iterable[T]]
) -> Iterator[str]:
    """A sentence for each of the first few values, about all the groups that have it."""
    members = list(_members(model, values_of).items())
    shown = members if len(members) <= _MOST_SENTENCES + 1 else members[:_MOST_SENTENCES]
    for value, names in shown:
        yield say(value, some(names))
    if further := len(members) - len(shown):
        yield f"The model file has {further:,} further {things}."


def _duration(time: float, model: Model) -> str:
    return exact_duration(time * HOURS[model.time_unit])
