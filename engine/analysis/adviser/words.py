"""The adviser's findings as plain text, for the terminal and the dashboard alike."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from engine.analysis.adviser.nakayama import Check
from engine.analysis.adviser.ordered_moves import OrderedMove
from engine.analysis.adviser.orders import Orders
from engine.analysis.adviser.outlooks import Grade, Outlook
from engine.model.features import features_in_words
from engine.model.system import Model

GRADES: dict[Grade, str] = {
    "good": "Should work",
    "slow": "Slow",
    "poor": "Unlikely to work",
    "unknown": "No forecast",
    "declined": "Not for this model",
}
_AT_THESE_RATES: dict[Grade, str] = {
    "good": "should work",
    "slow": "will be slow",
    "poor": "is unlikely to work",
    "unknown": "has no forecast",
}
_NAMED, _MOST_BREACHES = 6, 8


def coupled_in_words(model: Model) -> str:
    """What the adviser cannot judge in a coupled model, and what to do."""
    return (
        f"This model has {features_in_words(model.couplings)}. The adviser judges by units that fail one at "
        "a time and wait only for one pool of crews, so it cannot say how long a scheme would take here, nor "
        "test Nakayama's conditions. Use auto; a race shows how the others compare."
    )


def balance_in_words(model: Model, orders: Orders) -> str:
    if orders.balanced:
        return "The system is balanced: its failure rates are all of one order."
    fastest, slowest = (pick(orders.of_group, key=orders.of_group.__getitem__) for pick in (min, max))
    one, other = model.groups[fastest], model.groups[slowest]
    if orders.epsilon is None:
        contrast = f"the model gives '{one.id}' order {one.order:g}, and '{other.id}' order {other.order:g}"
    else:
        times = (one.failure_rate or 0) / (other.failure_rate or 1)
        often = f"{times:,.0f}" if times < 1e7 else f"{times:.0e}"
        contrast = f"a unit of '{one.id}' fails {often} times as often as one of '{other.id}'"
    return f"The system is unbalanced: {contrast}."


def sfb_in_words(outlook: Outlook, check: Check) -> str:
    """What to expect of simple failure biasing at the model's rates, and by C0′ as failures get rarer.

    The two can differ, so they are told together. If C0′ fails, follow this with `path_in_words`.
    """
    now = f"Simple failure biasing (sfb) {_AT_THESE_RATES[outlook.grade]} at these rates"
    if check.verdict == "unknown":
        return f"{now}. For rarer failures, condition C0′ is undecided. {_gave_up(check)}"
    if check.verdict == "fails":
        link = "but" if outlook.grade == "good" else "and"
        return (
            f"{now}, {link} its error grows like {_growth(check)} as "
            "failures get rarer (condition C0′ fails), since it tries this path too seldom:"
        )
    bounded = "its error stays bounded as failures get rarer (condition C0′ holds)"
    if outlook.grade in ("slow", "poor"):
        return f"{now}, even though {bounded}: bounded in that limit does not mean small here."
    return f"{now}, {'and' if outlook.grade == 'good' else 'but'} {bounded}."


def derivatives_in_words(model: Model, checks: Mapping[str, Check]) -> list[str]:
    """The verdicts on Ci′, with one line for the groups that have the same finding."""
    alike: dict[Check, list[str]] = {}
    for name, check in checks.items():
        alike.setdefault(check, []).append(name)
    lines, breaches = [], [(check, names) for check, names in alike.items() if check.verdict == "fails"]
    for check, names in alike.items():
        if check.verdict == "holds":
            lines.append(f"Ci′ holds for {'every group' if len(alike) == 1 else _listed(names)}.")
        elif check.verdict == "unknown":
            lines.append(f"Ci′ is undecided for {_listed(names)}. {_gave_up(check)}")
    for check, names in breaches[:_MOST_BREACHES]:
        path = " → ".join(path_in_words(model, check))
        lines.append(f"Ci′ fails for {_listed(names)}. The error grows like {_growth(check)}, by: {path}.")
    if rest := [name for _, names in breaches[_MOST_BREACHES:] for name in names]:
        lines.append(f"Ci′ also fails for {_listed(rest)}.")
    return lines


def path_in_words(model: Model, check: Check) -> list[str]:
    """The steps from all-up to the outage that break a condition; empty unless it fails."""
    if check.path is None:
        return []
    repeats = ((words, len(list(run))) for words, run in groupby(_move(model, m) for m in check.path.moves))
    return ["all up", *(words + f" ({times} times)" * (times > 1) for words, times in repeats), "system down"]


def _move(model: Model, move: OrderedMove) -> str:
    name, victims = model.groups[move.group].id, [model.groups[at].id for at in move.victims]
    if move.repair:
        return f"'{name}' is repaired"
    return f"'{name}' fails" + f" and takes down {_listed(victims)}" * bool(victims)


def _growth(check: Check) -> str:
    return {0.5: "1/√ε", 1: "1/ε"}.get(check.growth, f"1/ε^{check.growth:.3g}")


def _gave_up(check: Check) -> str:
    return f"The search gave up, as {check.gave_up_because}."


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(f"'{name}'" for name in names[:_NAMED]) + more
