"""Two finished drafts that between them have every key of the dependencies and repair logistics."""

SERVER_ROOM = {
    "components": [
        {"id": "utility", "mttf": "5000 h", "mttr": "4 h", "pool": "grid"},
        {
            "id": "generators",
            "count": 2,
            "active": 1,
            "standby_for": "utility",
            "start_failure": "2%",
            "mttf": 500,
            "mttr": "1 d",
            "repair_delay": 3,
        },
        {
            "id": "fans",
            "count": 3,
            "mttf": "2 yr",
            "mttr": "2 h",
            "beta": "1%",
            "stock": "spare fans",
            "repair_together": True,
            "depends_on": {"any": ["utility", "generators"]},
            "rate_factors": [{"while_down": {"at_least": 3, "of": ["fans"]}, "factor": 2}],
        },
    ],
    "common_causes": [{"id": "surge", "mttf": 100_000, "strikes": ["fans"], "probability": "30%"}],
    "repair": {"crews": 1, "start_at": 2, "pools": [{"id": "grid", "crews": "unlimited"}]},
    "stocks": [{"id": "spare fans", "size": 1, "lead_time": 336, "cost": 400}],
    "fails_while_down": False,
    "up_when": "fans",
}

# Its defaults give every link a need, a stock, a storm and two units.
DUCTS = {
    "defaults": {
        "mtbf": 1000,
        "mttr": 8,
        "count": 2,
        "cost": 50,
        "depends_on": "feed",
        "stock": "cable",
        "rate_factors": [{"while_down": "feed", "factor": 0}],
    },
    "links": [{"id": name, "from": "A", "to": "B"} for name in ("east", "west", "radio")],
    "components": [{"id": "feed", "depends_on": "none", "stock": "none", "rate_factors": []}],
    "stocks": [{"id": "cable", "size": 2, "lead_time": "1 wk"}],
    "repair": {"crews": 1},
    "up_when": {"connected": ["A", "B"]},
}
