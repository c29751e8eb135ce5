"""The up condition as an expression of the PRISM language, which cannot search a graph."""

from dataclasses import replace

from engine.errors import InputError
from engine.formats.prism_chains import chain
from engine.limits import MAX_PRISM_CUTS
from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, GroupUp
from engine.model.system import Model
from engine.structure.cuts import all_cuts


def down_formula(model: Model) -> str:
    """Over the formulas `f{g}`, the failed units of each group."""
    return f"!{_up(model.up_when, model)}"


def _up(condition: Condition, model: Model) -> str:
    match condition:
        case GroupUp(name):
            return f"(f{model.index[name]} <= {model.groups[model.index[name]].spare})"
        case AllOf(parts):
            return f"({chain('&', (_up(part, model) for part in parts))})"
        case AnyOf(parts):
            return f"({chain('|', (_up(part, model) for part in parts))})"
        case AtLeast(total, parts):
            return f"({chain('+', (_worth(part, model) for part in parts))} >= {total})"
    cuts = all_cuts(replace(model, up_when=condition), MAX_PRISM_CUTS)
    if cuts is None:
        raise InputError(f"the network has more than {MAX_PRISM_CUTS:,} cuts, the limit for PRISM export")
    ways = [
        chain("&", (f"{chain('+', (f'f{g}' for g in groups))} >= {failed}" for groups, failed in cut.clauses))
        or "true"
        for cut in cuts
    ]
    return f"(!({chain('|', (f'({way})' for way in ways)) or 'false'}))"


def _worth(part: Condition, model: Model) -> str:
    if isinstance(part, GroupUp):
        return f"({model.groups[model.index[part.id]].count} - f{model.index[part.id]})"
    return f"({_up(part, model)} ? 1 : 0)"
