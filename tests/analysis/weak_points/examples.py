"""Small coupled models, each with a few of the things that Weak points has to explain."""

GENERATORS = {
    "components": [
        {"id": "utility", "failure_rate": 2e-4, "mttr": 4},
        {
            "id": "generators",
            **{"count": 2, "active": 1, "standby_for": "utility", "standby_factor": 0.01},
            **{"start_failure": 0.02, "failure_rate": 0.002, "mttr": 24},
        },
    ],
    "up_when": {"any": ["utility", "generators"]},
}
CARDS = {
    "components": [
        {
            "id": "cards",
            **{"count": 3, "failure_rate": 0.01, "mttr": 1, "beta": 0.01},
            **{"stock": "shelf", "repair_delay": 0.5},
        }
    ],
    "stocks": [{"id": "shelf", "size": 1, "lead_time": 10}],
    "common_causes": [{"id": "surge", "failure_rate": 0.002, "strikes": ["cards"], "probability": 0.4}],
    "up_when": "cards",
}
STORMS = {
    "defaults": {"failure_rate": 0.002, "mttr": 1, "rate_factors": [{"while_down": "calm", "factor": 50}]},
    "components": [
        *({"id": name} for name in "abcd"),
        {"id": "calm", "mttf": 50, "mttr": 2, "rate_factors": []},
    ],
    "up_when": {"at_least": 3, "of": list("abcd")},
}
SEALED = {
    "components": [
        {"id": "sealed", "count": 2, "failure_rate": 1e-3, "repairable": False},
        {"id": "serviced", "count": 2, "failure_rate": 0.02, "repair_rate": 1},
    ],
    "up_when": {"any": ["sealed", "serviced"]},
}
