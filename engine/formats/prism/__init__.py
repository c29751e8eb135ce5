"""A model in the PRISM language, as a continuous-time chain for PRISM or Storm.

The language has only timed moves over integer variables, so each command spells out all that follows in its
instant: who is struck, which spares start, which mode each unit draws, and whom a freed crew takes next.
"""

import itertools
import json

from engine.formats.prism.conditions import Conditions
from engine.formats.prism.failures import Failures
from engine.formats.prism.moves import Budget
from engine.formats.prism.repairs import Repairs
from engine.formats.prism.variables import Variables
from engine.model.events import events_of
from engine.model.system import Model

PROPERTIES = {
    "unavailability": 'S=? [ "down" ]',
    "mttf": 'R{"time"}=? [ F "down" ]',
    "gamma": 'P=? [ X (!"all_up" U "down") ]',
}


def to_prism(model: Model) -> str:
    """The program's text. Raises `InputError` for a model that takes too long to spell out."""
    events, conditions, budget = events_of(model), Conditions(model), Budget(model)
    variables = Variables(model, events)
    repairs = Repairs(model, events, variables, conditions, budget)
    falls = Failures(model, events, variables, conditions, budget).falls()
    failures = (move for fall in falls for move in repairs.after_failures(fall.move, fall.units))
    commands = budget.commands(itertools.chain(failures, repairs.moves()))
    down = f"!{conditions.spelled_out(model.up_when)}"
    properties = {"mttf": PROPERTIES["mttf"]} if model.never_repaired else PROPERTIES
    lines = [
        f"// {json.dumps(model.name)}, from Raresight. Rates are per {model.time_unit}.",
        *(f"// {measure}: {text}" for measure, text in properties.items()),
        "ctmc",
        "",
        *variables.formulas,
        *conditions.formulas,
        "",
        "module plant",
        *(f"  {line}" for line in (*variables.declarations, *commands)),
        "endmodule",
        "",
        f'label "down" = {down};',
        f'label "all_up" = {variables.all_up};',
        'rewards "time" true : 1; endrewards',
    ]
    return "\n".join(lines) + "\n"
