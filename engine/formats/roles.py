"""What a column can mean, what people call it, and the units that it can be in."""

from dataclasses import dataclass, field

_TIME_WORDS = {
    "h": "hour",
    "min": "minute",
    "d": "day",
    "yr": "year",
    "mo": "month",
    "wk": "week",
    "s": "second",
}
TIME_UNITS = {unit: f"{word}s" for unit, word in _TIME_WORDS.items()}
RATE_UNITS = {f"/{unit}": f"per {word}" for unit, word in _TIME_WORDS.items()}
# The length in km that each rate is for.
PER_LENGTH = {
    "/km/yr": 1.0,
    "/100km/yr": 100.0,
    "/1000km/yr": 1000.0,
    "/mi/yr": 1.609344,
    "/100mi/yr": 160.9344,
}
FAILURE_UNITS = RATE_UNITS | {
    "FIT": "FIT (per 10⁹ hours)",
    "/1e6h": "per million hours",
    "/km/yr": "per km and year",
    "/100km/yr": "per 100 km and year",
    "/1000km/yr": "per 1000 km and year",
    "/mi/yr": "per mile and year",
    "/100mi/yr": "per 100 miles and year",
}
KILOMETRES = {"km": 1.0, "mi": 1.609344, "m": 0.001}
LENGTH_UNITS = {"km": "kilometres", "mi": "miles", "m": "metres"}
SHARE_UNITS = {"fraction": "from 0 to 1", "%": "per cent"}


@dataclass(frozen=True)
class Role:
    """`names` matches a whole heading, less its unit; `phrase` may follow other words, as in `Cable MTTR`."""

    label: str
    names: str
    phrase: str = ""
    units: dict[str, str] = field(default_factory=dict)  # each with its name in words


def _end(words: str, letter: str, digit: str, short: str) -> str:
    thing = "(node|bus|site|station|city|router|switch|device|vertex|end|endpoint|location|pop|substation)"
    paired = f"{thing} ?({words}|{letter}|{digit})|({words}|{letter}) ?{thing}"
    return f"({words}|{paired})( ?(id|name|no|number))?|{short}"


ROLES = {
    "from": Role("From", _end("from|source|src|origin|start|tail|von|de", "a|i", "1", "u|f ?bus")),
    "to": Role(
        "To", _end("to|target|dst|dest|destination|end|head|sink|nach|vers", "b|z|j", "2", "v|t ?bus")
    ),
    "id": Role("Link name", "((link|line|edge|branch|cable|span) ?)?(u?id|name)|link|line|edge|branch|label"),
    "failure_rate": Role(
        "Failure rate",
        "lambda|λ|failures|faults|outages|cuts|(?=fits?$)",
        "(failure|fail|fault|outage|out|hazard) ?(rate|frequency)|ausfallrate",
        FAILURE_UNITS,
    ),
    "mttf": Role("MTBF", "", "mttf|mtbf|mean time (to|between) failures?", TIME_UNITS),
    "repair_rate": Role("Repair rate", "mu|μ|repairs", "repair ?rate", RATE_UNITS),
    "mttr": Role(
        "MTTR",
        "duration",
        "mttr|(mean )?time to (repair|restore)|(repair|restoration|outage) ?(time|duration)",
        TIME_UNITS,
    ),
    "length": Role("Length", "dist|len|(?=(km|miles)$)", "length|distance", LENGTH_UNITS),
    "capacity": Role("Capacity", "capacity|cap"),
    "count": Role("Units in parallel", "count|number of units"),
    "need": Role("Units needed", "need"),
    "active": Role("Units running", "active units"),
    "standby_factor": Role("Standby factor", "standby factor"),
    "priority": Role("Repair priority", "repair priority"),
    # A bare `Type` or `Order` means something else in most files.
    "type": Role("Part type", "part type"),
    "order": Role("Order of rarity", "rarity order|order of rarity"),
    "down_probability": Role(
        "Probability down", "unavailability|unreliability", "(down|failure) prob(ability)?", SHARE_UNITS
    ),
    "up_probability": Role("Probability up", "availability|reliability", "up prob(ability)?", SHARE_UNITS),
}
ENDS = ("from", "to")
NAMING = (*ENDS, "id")
TEXT_ROLES = (*NAMING, "type")
# Ways to say one thing. A link takes the first that it has.
FAILURE = ("failure_rate", "mttf")
REPAIR = ("repair_rate", "mttr")
PROBABILITY = ("down_probability", "up_probability")
