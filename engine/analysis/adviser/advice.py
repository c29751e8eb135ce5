"""What the adviser has to say of a model."""

from dataclasses import dataclass
from functools import lru_cache

from engine.analysis.adviser.nakayama import Check, NakayamaConditions
from engine.analysis.adviser.orders import Orders, orders_of
from engine.analysis.adviser.outlooks import Outlook, outlooks
from engine.model.features import features_in_words
from engine.model.system import Model


@dataclass(frozen=True)
class Advice:
    orders: Orders | None  # None for a coupled model, which Nakayama's conditions are not tested on
    for_gamma: Check  # Nakayama's condition C0′
    outlooks: dict[str, Outlook]  # by scheme


@lru_cache(maxsize=32)
def advice_on(model: Model) -> Advice:
    model.require_rates()
    if model.couplings:
        reason = f"the adviser's paths have no place for {features_in_words(model.couplings)}"
        return Advice(None, Check("unknown", gave_up_because=reason), outlooks(model))
    orders, expected = orders_of(model), outlooks(model)
    check = NakayamaConditions(model, orders).for_gamma
    if check.verdict == "fails" and (sfb := expected["sfb"]).grade == "good":
        expected["sfb"] = Outlook("good", f"{sfb.reason} It would need more, were failures rarer.")
    return Advice(orders, check, expected)


@lru_cache(maxsize=32)
def derivative_checks(model: Model) -> dict[str, Check]:
    """Nakayama's condition Ci′ for each group that fails by itself, by the group's name.

    The searches share one budget, which goes first to the groups of the lowest order. A coupled model has
    no checks.
    """
    model.require_rates()
    if model.couplings:
        return {}
    orders = orders_of(model)
    conditions = NakayamaConditions(model, orders)
    checks = {
        at: conditions.for_derivative(at) for at in sorted(orders.of_group, key=orders.of_group.__getitem__)
    }
    return {model.groups[at].id: checks[at] for at in orders.of_group}
