"""The twin of a model: an ideal system of independent groups that is down only when the real one is.

The twin has unlimited crews, each group's fastest repair mode, no wait for a part or a crew, and only the
failures of single units by themselves, at the lowest rate that they have in any state. Run it beside the real
system from all-up. While a group has as many units down in both, it fails no faster in the twin and is
repaired no slower. So let each failure in the twin bring a real one, and each real repair bring one in the
twin. The real system then never has fewer units down in any group.
"""

import math
from dataclasses import replace

from engine.model.system import Group, Model


def twin_groups(model: Model, *, until_down: bool = False) -> tuple[Group, ...] | None:
    """The groups with the twin's failure rates, or None if the argument fails for this model.

    It fails where one repair mends several units. If nothing fails while the system is down, it holds only
    `until_down`, which is to say for the time of the first outage.
    """
    if not model.couplings:
        return model.groups
    if "repair_together" in model.couplings or not (model.fails_while_down or until_down):
        return None
    return tuple(map(_at_its_safest, model.groups))


def _at_its_safest(group: Group) -> Group:
    share = (1 - group.beta) * math.prod(min(entry.factor, 1) for entry in group.rate_factors)
    rate = share * (group.failure_rate or 0.0)
    if group.standby_for:
        return replace(group, failure_rate=rate * group.standby_factor, active=group.count)
    return replace(group, failure_rate=rate)
