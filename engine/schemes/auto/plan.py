"""How `auto` goes about a model.

1. List the likeliest cuts (`structure.cuts`).
2. Solve a small lumped chain for each (`binning`, `lumping`, `chain`, `solve`, `strata`).
3. For each sample, pick a cut by its expected part in the answer, and walk the true system toward it,
   steered by that chain's solution (`walk`, `steer`). One more stratum takes the unlisted cuts.

Walks start from all-up. Where that state is itself rare they start from states of a plain run instead,
and last only until their cut has recovered.
"""

import math
from dataclasses import replace

from engine.jit import floats
from engine.measures import RARE_TOTALS, Total, measure_named
from engine.model.load import load_of
from engine.model.system import Model
from engine.schemes.auto.guide import ELAPSED, UNLISTED, Stratum, build_guide, with_own_scratch
from engine.schemes.auto.solve import CHANCE, DOWNTIME
from engine.schemes.auto.strata import Solver
from engine.schemes.auto.traits import Traits
from engine.schemes.auto.unlisted import unlisted_profile
from engine.schemes.auto.walk import Walks, fill_with_walks
from engine.schemes.cycle_plans import FROM_ALL_UP, LONG_RUN_MEASURES, USE_PER_WARM_UP
from engine.settings import Settings
from engine.simulate.cycles import Cycles
from engine.simulate.plan import Batch, Plan, Stream
from engine.simulate.system import new_system
from engine.structure.cut import Cut
from engine.structure.cuts import CutList, likeliest_cuts

MOST_CUTS = 3000
# The least share of the walks that look for unlisted cuts: where those seem negligible, and where not.
_LOOKOUT, _CROWDED_LOOKOUT = 0.005, 0.05
_FEWEST_WALKS_PER_MEAN = 50


def auto(model: Model, settings: Settings, most_cuts: int = MOST_CUTS) -> Plan:
    column = DOWNTIME if measure_named(settings.measure).rare == Total.DOWNTIME else CHANCE
    solver = Solver(Traits(model), column)
    listed = likeliest_cuts(model, most_cuts)
    if not load_of(model).seldom_all_up:
        return _from_all_up(solver, listed, FROM_ALL_UP)
    if settings.measure == "gamma":
        return _from_all_up(solver, listed, FROM_ALL_UP._replace(restart=True))
    return _from_plain_run(solver, listed, restart=settings.measure == "mttf")


def _from_all_up(solver: Solver, listed: CutList, cycles: Cycles) -> Plan:
    strata = solver.strata(listed.cuts, [-1] * len(listed.cuts), listed.costs)
    pilot_events, unlisted_share = 0, 0.0
    if not listed.complete:
        profile, pilot_events = unlisted_profile(solver.traits.model, listed)
        rest, worth = solver.uncut(UNLISTED, profile, len(profile)), sum(stratum.worth for stratum in strata)
        unlisted_share = _unlisted_share(listed)
        guess = min(rest.worth, 100 * worth * unlisted_share) if listed.crowded else 0.0
        strata.append(
            replace(rest, worth=max(guess, worth * (_CROWDED_LOOKOUT if listed.crowded else _LOOKOUT)))
        )
    streams = [_stream(solver.traits, strata, Walks(solver.column, cycles, 0.0), RARE_TOTALS)]
    plan = Plan((), notes=(_cuts_note(listed),), pilot_events=pilot_events, unlisted_share=unlisted_share)
    if cycles.restart:
        return replace(plan, streams=tuple(streams), measures=("gamma",))
    clock = [solver.uncut(ELAPSED, floats([1.0]))]
    streams.append(_stream(solver.traits, clock, Walks(DOWNTIME, cycles, 0.0), (Total.TIME, Total.UPTIME)))
    return replace(plan, streams=tuple(streams))


def _from_plain_run(solver: Solver, listed: CutList, restart: bool) -> Plan:
    model = solver.traits.model
    load = load_of(model)
    homes = {cut: home for cut in listed.cuts if (home := _home(model, cut)) is not None}
    spacing = 4.0 * load.typical_failed + len(model.groups) / 20 + 1 if homes else 1.0
    strata = solver.strata(list(homes), list(homes.values()), listed.costs) if homes else []
    # With no rare cut there is nothing to walk toward, and the plain run collects everything.
    strata = strata or [solver.uncut(UNLISTED, floats([1.0]))]
    per_sample = max(
        _FEWEST_WALKS_PER_MEAN, min(int(USE_PER_WARM_UP * load.warm_up_events / spacing), 100_000)
    )
    walks = Walks(solver.column, Cycles(0, restart, load.warm_up, per_sample), spacing)
    note = "The system is seldom all up, so walks start from a plain run; intervals come from batch means."
    return Plan(
        (_stream(solver.traits, strata, walks, tuple(Total)),),
        measures=("mttf",) if restart else LONG_RUN_MEASURES,
        notes=(_cuts_note(listed), note),
        unlisted_share=_unlisted_share(listed),
    )


def _home(model: Model, cut: Cut) -> int | None:
    """The usual number of failed units in a cut; None for a cut that holds often enough unaided."""
    usual = float(load_of(model).failed[list(cut.groups)].sum())
    units = sum(model.groups[group].count for group in cut.groups)
    spread = math.sqrt(max(usual * (1 - usual / units), 0.0))
    return None if cut.size - usual <= 2 * spread + 1e-6 else min(int(usual), cut.size - 1)


def _stream(traits: Traits, strata: list[Stratum], walks: Walks, totals: tuple[Total, ...]) -> Stream:
    model, guide = traits.model, build_guide(traits, strata)

    def fill(batch: Batch) -> None:
        system, backbone = new_system(model, batch.rng), new_system(model, batch.rng)
        fill_with_walks(system, backbone, with_own_scratch(guide), walks, batch)

    return Stream(totals, fill, 2 if walks.spacing else 4 + len(model.groups) / 8, walks.cycles.per_sample)


def _unlisted_share(listed: CutList) -> float:
    """Were the list to go on as it ends, doubling it would add this share."""
    if not listed.crowded:
        return 0.0
    costs = [listed.costs.of_cut(cut) for cut in listed.cuts]
    dearest = max(costs)
    return len(costs) / sum(math.exp(min(dearest - cost, 600)) for cost in costs)


def _cuts_note(listed: CutList) -> str:
    count = len(listed.cuts)
    cuts = f"{count:,} cut{'s' * (count > 1)}"
    return (
        f"Steered by all {cuts}."
        if listed.complete
        else f"Steered by the {cuts} most likely; others still count."
    )
