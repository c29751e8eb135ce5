"""What a list of the likeliest cuts leaves out."""

import math

from engine.structure.cuts import CutList


def unlisted_share(listed: CutList) -> float:
    """Were a crowded list to go on as it ends, doubling it would add this share."""
    if not listed.crowded:
        return 0.0
    costs = [listed.costs.of_cut(cut) for cut in listed.cuts]
    dearest = max(costs)
    return len(costs) / sum(math.exp(min(dearest - cost, 600)) for cost in costs)


def cuts_note(listed: CutList) -> str:
    count = len(listed.cuts)
    if listed.complete:
        return f"Steered by all {count:,} cuts." if count > 1 else "Steered by the system's one cut."
    return f"Steered by the {count:,} likeliest cuts; others still count."
