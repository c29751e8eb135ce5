"""Seeded dependencies and repair logistics, to add to a random model's document."""

import random

FEATURES = (
    *("depends_on", "beta", "rate_factors", "standby_for", "start_failure", "common_causes"),
    *("fails_while_down", "pool", "start_at", "repair_together", "stock", "repair_delay", "repairable"),
)
_DISCIPLINES = ("fcfs", "random-unit", "random-group", "shared", "priority")


def draw_features(seed):
    """The features of a seed's model, drawn before the model so that none is rare for being hard to fit in.

    Any twelve seeds in a row have each of the first twelve. One seed in five has the last.
    """
    rng = random.Random(f"features/{seed}")
    common = FEATURES[:-1]
    features = {common[seed % len(common)], *rng.sample(common, rng.choice([0, 1, 2, 2, 3, 3, 4, 5]))}
    if features == {"depends_on"}:
        features.add(rng.choice(common[1:]))
    # Not simply every fifth seed, as the discipline goes by that.
    return features | ({"repairable"} if seed % 5 == (seed // 5 + 2) % 5 else set())


def add_features(document, features, rng, stiff, condition):
    """`condition(ids, network)` draws a condition over those groups, and over the network if that is true."""
    groups = [*document["nodes"], *document["links"], *document["components"]]
    ids = [group["id"] for group in groups]

    def some(among):
        return rng.sample(among, min(len(among), rng.choice([1, 1, 2, 3])))

    def chance():
        return rng.choice([10 ** rng.uniform(-5, -0.3) if stiff else rng.uniform(0.05, 0.6)] * 9 + [1])

    def time():
        return 10 ** rng.uniform(-2, 3) if stiff else rng.uniform(0.3, 3)

    def factor():
        high = 10 ** rng.uniform(0.3, 3) if stiff else rng.uniform(1.5, 5)
        return rng.choice([0, rng.uniform(0.1, 0.9), high, high, high])

    def others(group):
        return [name for name in ids if name != group["id"]] or ids

    def own_load(group):
        return {"at_least": rng.randint(1, group["count"]), "of": [group["id"]]}

    if "repairable" in features:
        for group in some(groups)[:2]:
            group["repairable"] = False
            group.pop("modes" if "modes" in group else "repair_rate")
    mended = [group for group in groups if "repairable" not in group]
    for group in some(groups) if "depends_on" in features else ():
        group["depends_on"] = condition(others(group), group in document["components"])
    for group in some(groups) if "beta" in features else ():
        group["beta"] = chance()
    for group in some(groups) if "rate_factors" in features else ():
        whiles = [
            rng.choice([own_load(group), *[condition(ids, True)] * 2]) for _ in range(rng.randint(1, 2))
        ]
        group["rate_factors"] = [{"while_down": each, "factor": factor()} for each in whiles]
    for group in some(groups) if "standby_for" in features else ():
        group["standby_for"] = condition(rng.choice([ids, *[others(group)] * 3]), True)
        group["standby_factor"] = rng.choice([0, 0.1, 0.5])
    if "start_failure" in features:
        for group in some([group for group in groups if group["count"] > 1]):
            group.setdefault("active", rng.randint(1, group["count"] - 1))
        for group in groups:
            if "active" in group or "standby_for" in group:
                group["start_failure"] = chance()
    if "common_causes" in features:
        document["common_causes"] = [
            {
                "id": f"cause{at}",
                "failure_rate": 10 ** rng.uniform(-11, -4) if stiff else rng.uniform(0.005, 0.05),
                "strikes": some(ids),
                "probability": rng.choice([1, chance(), chance()]),
            }
            for at in range(rng.choice([1, 1, 2]))
        ]
    if "fails_while_down" in features:
        document["fails_while_down"] = False
    repair = document["repair"]
    if "pool" in features:
        repair["pools"] = [
            {"id": name, "crews": rng.choice([1, 1, 2, "unlimited"]), "discipline": rng.choice(_DISCIPLINES)}
            for name in _share_out("pool", some(mended), rng)
        ]
    if "start_at" in features:
        for crews in some([repair, *repair.get("pools", ())]):
            crews["start_at"] = rng.choice([2, 2, 3])
    if "repair_together" in features:
        for group in some([group for group in mended if group["count"] > 1]):
            group["repair_together"] = True
    if "stock" in features:
        document["stocks"] = [
            {"id": name, "size": rng.choice([0, 1, 1, 2]), "lead_time": time()}
            for name in _share_out("stock", some(mended), rng)
        ]
    for group in some(mended)[:2] if "repair_delay" in features else ():
        group["repair_delay"] = time()


def _share_out(key, groups, rng):
    """Give each group one of two pools or stocks, and return the names in use."""
    for group in groups:
        group[key] = f"{key}{rng.choice([0, 0, 1])}"
    return sorted({group[key] for group in groups})
