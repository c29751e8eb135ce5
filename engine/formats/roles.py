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
CLOCK_UNITS = {"h:mm": "hours:minutes", "mm:ss": "minutes:seconds"}
KILOMETRES = {
    "km": 1.0,
    "mi": 1.609344,
    "m": 0.001,
    "ft": 0.0003048,
    "kft": 0.3048,
    "yd": 0.0009144,
    "cm": 1e-5,
}
_LENGTH_WORDS = {"km": "km", "mi": "mile", "m": "metre", "ft": "foot", "kft": "1000 feet"}
_STRETCHES = {unit: (KILOMETRES[unit], word) for unit, word in _LENGTH_WORDS.items()} | {
    f"{times}{unit}": (times * KILOMETRES[unit], f"{times} {words}")
    for unit, words in {"km": "km", "mi": "miles", "m": "metres", "ft": "feet"}.items()
    for times in (100, 1000)
}
LENGTH_UNITS = {"km": "kilometres", "mi": "miles", "m": "metres", "ft": "feet"}
LENGTH_UNITS |= {"kft": "thousands of feet", "yd": "yards", "cm": "centimetres"}
# Each rate per length: the length in km that it is for, the unit that remains, and its name in words.
PER_LENGTH = {
    f"/{stretch}/{time}": (km, f"/{time}", f"per {words} and {_TIME_WORDS[time]}")
    for time in ("yr", "mo", "d", "h")
    for stretch, (km, words) in _STRETCHES.items()
} | {f"FIT/{stretch}": (km, "FIT", f"FIT per {words}") for stretch, (km, words) in _STRETCHES.items()}
_PER_CENT_RATES = {"%/yr": "per cent a year", "%/1000h": "per cent per 1000 hours"}
FAILURE_UNITS = (
    RATE_UNITS
    | {"FIT": "FIT (per 10⁹ hours)", "/1e6h": "per million hours"}
    | _PER_CENT_RATES
    | {unit: words for unit, (_, _, words) in PER_LENGTH.items()}
)
TIME_SHARES = {
    f"{unit}/{per}": f"{TIME_UNITS[unit]} a {_TIME_WORDS[per]}"
    for per in ("yr", "mo")
    for unit in ("h", "min", "d", "s")
}
CHANCE_UNITS = {"fraction": "from 0 to 1", "%": "per cent"}
SHARE_UNITS = CHANCE_UNITS | TIME_SHARES
_RARE_UNITS = {*PER_LENGTH, *TIME_SHARES, *_PER_CENT_RATES}
_RARE_UNITS -= {"/km/yr", "/100km/yr", "/1000km/yr", "/mi/yr", "/100mi/yr", "h/yr", "min/yr"}


@dataclass(frozen=True)
class Role:
    """A meaning that a column can have, with regular expressions for the headings that give it.

    `names` must match a whole heading, less its unit. `phrase` may follow other words, as in `Cable MTTR`.
    """

    label: str
    names: str
    phrase: str = ""
    units: dict[str, str] = field(default_factory=dict)  # each with its name in words

    @property
    def usual_units(self) -> list[str]:
        """The units to offer in a list. The others are understood too, but would swamp it."""
        return [unit for unit in self.units if unit not in _RARE_UNITS]


END_THING = (
    "(node|bus|site|station|city|router|switch|device|host|hostname|system|equipment|vertex|junction"
    "|end|endpoint|side|terminal|location|pop|substation)"
)


def _end(words: str, letter: str, digit: str, short: str) -> str:
    """The pattern of headings for one end of a link, such as `source`, `node A` or `bus 1`."""
    marks = f"({words}|{letter})( (end|side))?"
    paired = f"{END_THING} ?({words}|{letter}|{digit})( device)?|{marks} ?{END_THING}"
    return f"({words}|{paired})( ?(id|name|no|number))?|{short}"


_NAME = "( (id|name|code|no|number))?"
ROLES = {
    "from": Role(
        "From",
        _end(
            "from|source|src|origin|start|tail|local|upstream|sending|von|de", "a|i", "1", "u|f ?bus|hv bus"
        ),
    ),
    "to": Role(
        "To",
        _end(
            "to|target|dst|dest|destination|end|head|sink|remote|neighbou?r|peer|downstream|receiving"
            "|nach|vers",
            "b|z|j",
            "2",
            "v|t ?bus|lv bus",
        ),
    ),
    "id": Role("Name", "((link|line|edge|branch|cable|span) ?)?(u?id|name)|link|line|edge|branch|label"),
    # These two come first, or `Start failure probability` and `Repair time delay` would be taken for others.
    "start_failure": Role(
        "Fails to start",
        "fts",
        "(prob(ability)? (of )?)?(start(ing| ?up)? fail(ures?)?|fail(s|ures?)? (to|on) start)"
        "( (prob(ability)?|chance|rate))?",
        CHANCE_UNITS,
    ),
    "repair_delay": Role(
        "Repair delay",
        "mldt",
        "(repair( time)?|logistics?) delay( time)?|(mobili[sz]ation|call ?out) time",
        TIME_UNITS | CLOCK_UNITS,
    ),
    "failure_rate": Role(
        "Failure rate",
        "lambda|λ|failures|faults|outages|cuts|(?=fits?$)",
        "(failure|fail|fault|outage|out|hazard) ?(rate|frequency)|ausfallrate",
        FAILURE_UNITS,
    ),
    "mttf": Role("MTBF", "", "mttf|mtbf|mean time (to|between) failures?", TIME_UNITS | CLOCK_UNITS),
    "repair_rate": Role("Repair rate", "mu|μ|repairs", "repair ?rate", RATE_UNITS),
    "mttr": Role(
        "MTTR",
        "duration",
        "mttr|(mean )?time to (repair|restore)|(repair|restoration|outage) ?(time|duration)"
        "|mean down ?time|mdt",
        TIME_UNITS | CLOCK_UNITS,
    ),
    "length": Role("Length", "dist|len|(?=(km|miles)$)", "length|distance", LENGTH_UNITS),
    "capacity": Role("Capacity", "capacity|cap"),
    "count": Role(
        "Units in parallel",
        "count|(qty|quantity)( installed)?|installed( (qty|quantity|units))?|units( installed)?"
        "|(num(ber)?|no|n)( of)? (units|parallel|circuits|installed)"
        "|(units in )?parallel( (lines|circuits|links|units))?|circuits",
    ),
    "need": Role(
        "Units needed",
        "need|((min(imum)?|num(ber)?|no|qty|quantity|units) )*(needed|required|req'?d)"
        "( (qty|quantity|units|number))?",
    ),
    "redundancy": Role("Redundancy", "redundancy|voting|k ?(oo|of|out of) ?n|m ?oo ?n"),
    "subsystem": Role("Subsystem", "sub ?system( name)?"),
    "in_service": Role(
        "In service",
        r"(is )?(in ?service|out of service|in use|enabled|disabled|active|(normally )?(open|closed))\??"
        "|((br|branch|line|link|switch|service|normal|operational) )?(status|state)",
    ),
    "active": Role("Units running", "active units"),
    "standby_factor": Role("Standby factor", "standby factor"),
    "priority": Role("Repair priority", "repair priority"),
    # A bare `Type` or `Order` means something else in most files.
    "type": Role("Part type", "part type"),
    "order": Role("Order of rarity", "rarity order|order of rarity"),
    "down_probability": Role(
        "Probability down",
        "unavailability|unreliability|e?for ?d?(?= ?[(%]|$)",
        "(down|failure) prob(ability)?|down ?time|(?<=annual )unavailability",
        SHARE_UNITS,
    ),
    "up_probability": Role("Probability up", "availability|reliability", "up prob(ability)?", SHARE_UNITS),
    "shared_risk": Role(
        "Shared-risk group",
        f"(srlg|srg|shared risk( link)?( group)?|risk group|(shared |cable )?duct|conduit|trench)s?{_NAME}s?",
    ),
    "pool": Role(
        "Pool of crews",
        f"((crew|repair|maintenance|service) )?(pool|depot|region){_NAME}"
        f"|((repair|maintenance) )?crew{_NAME}|(repair|maintenance) (team|base|area|zone|district)",
    ),
    "pool_crews": Role("Crews in the pool", "((pool|depot|repair|(num(ber)?|no)( of)?) )?crews"),
    "stock": Role(
        "Stock", f"((spares?|spare parts?) (stock|pool|kit|type)|stock|spares|spare parts?){_NAME}"
    ),
    "stock_size": Role(
        "Parts in the stock",
        "stock (size|level|qty|quantity)|(spares|spare parts|stock|qty|quantity) (held|on hand|in stock)"
        "|shelf spares|in stock|on hand",
    ),
    "lead_time": Role("Lead time", "", "lead ?time|(resupply|replenishment) time", TIME_UNITS | CLOCK_UNITS),
    "beta": Role(
        "Beta factor", "beta|β|ccf", "(beta|β|ccf|common cause) (factor|fraction|beta)", CHANCE_UNITS
    ),
    "repairable": Role("Repairable", r"(is )?(repairable|reparable)\??"),
    "repair_together": Role("Repaired together", r"repair(ed)? together\??"),
    "cost": Role(
        "Cost of a unit", "(unit |purchase )?(cost|price)( (per unit|each))?( (eur|usd|gbp|[€$£]))?"
    ),
}
ENDS = ("from", "to")
NAMING = (*ENDS, "id")
# These say how the parts fit together, and become no key of a group.
ARRANGING = ("redundancy", "subsystem", "in_service")
# These name something that several rows share.
SHARING = ("shared_risk", "pool", "stock")
YES_OR_NO = ("repairable", "repair_together")
CHANCES = ("beta", "start_failure")
TEXT_ROLES = (*NAMING, *ARRANGING, *SHARING, *YES_OR_NO, "type")
# Each pair gives one quantity in two ways. If a row has both, the first is used.
FAILURE = ("failure_rate", "mttf")
REPAIR = ("repair_rate", "mttr")
PROBABILITY = ("down_probability", "up_probability")
UNIT_DATA = (*FAILURE, *REPAIR, *PROBABILITY, "count", "need", "redundancy")
