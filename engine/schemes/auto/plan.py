"""How `auto` goes about a model.

1. List the likeliest cuts (`structure.cuts`).
2. Solve a small lumped chain for each (`binning`, `lumping`, `chain`, `solve`, `strata`).
3. Pick a cut by its expected part in the answer, and walk the true system toward it, steered by that
   chain's solution (`walk`, `steer`). One more stratum takes the unlisted cuts (`unlisted`).

Walks start from all-up. Where that state is itself rare they start from states of a plain run instead,
and last only until their cut has recovered. `long_run` and `missions` make samples of them.
"""

from dataclasses import replace

from engine.arrays import floats
from engine.measures import CYCLE_TOTALS, RARE_TOTALS, Total, measure_named
from engine.model.load import load_of
from engine.model.system import Model
from engine.schemes.auto.guide import ELAPSED, UNLISTED, Stratum, build_guide, ranked_cuts, with_own_scratch
from engine.schemes.auto.long_run import Walks, fill_with_walks
from engine.schemes.auto.mission_plan import auto_mission
from engine.schemes.auto.solve import CHANCE, DOWNTIME
from engine.schemes.auto.strata import MOST_CUTS, Solver, blind_spots, usual_failed
from engine.schemes.auto.traits import Traits
from engine.schemes.auto.unlisted import strata_from_all_up
from engine.schemes.cycle_plans import FROM_ALL_UP, LONG_RUN_MEASURES, USE_PER_WARM_UP
from engine.settings import Settings
from engine.simulate.cycles import Cycles
from engine.simulate.plan import Batch, Plan, Stream
from engine.simulate.system import new_system
from engine.structure.cut import Cut
from engine.structure.cut_lists import cuts_note, unlisted_share
from engine.structure.cuts import CutList, likeliest_cuts

_FEWEST_WALKS_PER_MEAN, _MOST_WALKS_PER_MEAN = 50, 100_000
_LEADING = 0.002  # of the answer


def auto(model: Model, settings: Settings, most_cuts: int = MOST_CUTS) -> Plan:
    if settings.horizon is not None:
        return auto_mission(model, settings, most_cuts)
    column = DOWNTIME if measure_named(settings.measure).rare == Total.DOWNTIME else CHANCE
    solver = Solver(Traits(model), column)
    listed = likeliest_cuts(model, most_cuts)
    if not load_of(model).seldom_all_up:
        return _from_all_up(solver, listed, FROM_ALL_UP)
    if settings.measure == "gamma":
        return _from_all_up(solver, listed, FROM_ALL_UP._replace(restart=True))
    return _from_plain_run(solver, listed, restart=settings.measure == "mttf")


def walks_to_failure(model: Model) -> tuple[Traits, list[Stratum], Walks]:
    """For samples of one walk each, which ends as the system goes down."""
    solver, listed = Solver(Traits(model), CHANCE), likeliest_cuts(model, MOST_CUTS)
    if load_of(model).seldom_all_up:
        strata, walks = _trips(solver, listed, restart=True, rare_only=False)
        return solver.traits, strata, walks._replace(cycles=walks.cycles._replace(per_sample=1))
    return (
        solver.traits,
        strata_from_all_up(solver, listed)[0],
        Walks(CHANCE, FROM_ALL_UP._replace(restart=True), 0.0),
    )


def _from_all_up(solver: Solver, listed: CutList, cycles: Cycles) -> Plan:
    strata, pilot_events = strata_from_all_up(solver, listed)
    rare = _stream(solver.traits, strata, Walks(solver.column, cycles, 0.0), RARE_TOTALS)
    plan = Plan(
        (rare,), notes=(cuts_note(listed),), pilot_events=pilot_events, unlisted_share=unlisted_share(listed)
    )
    whole = sum(stratum.worth for stratum in strata)
    leading = [
        (s.cut, s.worth / whole) for s in strata if isinstance(s.cut, Cut) and s.worth > _LEADING * whole
    ]
    plan = replace(
        plan,
        leading_cuts=tuple(leading),
        ranked_cuts=ranked_cuts(strata),
        blind_spots=blind_spots(strata, solver.traits.slow_rarity),
    )
    if cycles.restart:
        return replace(plan, measures=("gamma",))
    clock = [solver.uncut(ELAPSED, floats([1.0]))]
    ordinary = _stream(solver.traits, clock, Walks(DOWNTIME, cycles, 0.0), (Total.TIME, Total.UPTIME))
    return replace(plan, streams=(rare, ordinary))


def _trips(solver: Solver, listed: CutList, restart: bool, rare_only: bool) -> tuple[list[Stratum], Walks]:
    model = solver.traits.model
    load = load_of(model)
    # A cut that holds often enough unaided is left to the plain run, like those that are not listed.
    usual = {cut: usual_failed(model, cut) for cut in listed.cuts}
    homes = {cut: home for cut, (home, is_rare) in usual.items() if is_rare or not rare_only}
    if homes:
        strata = solver.strata(list(homes), list(homes.values()), listed.costs)
        spacing = 4.0 * load.typical_failed + len(model.groups) / 20 + 1
    else:
        strata, spacing = [solver.uncut(UNLISTED, floats([1.0]))], 1.0
    per_mean = int(USE_PER_WARM_UP * load.warm_up_events / spacing)
    cycles = Cycles(
        0, restart, load.warm_up, min(max(per_mean, _FEWEST_WALKS_PER_MEAN), _MOST_WALKS_PER_MEAN)
    )
    return strata, Walks(solver.column, cycles, spacing)


def _from_plain_run(solver: Solver, listed: CutList, restart: bool) -> Plan:
    strata, walks = _trips(solver, listed, restart, rare_only=True)
    note = "The system is seldom all up, so walks start from a plain run; intervals come from batch means."
    return Plan(
        (_stream(solver.traits, strata, walks, CYCLE_TOTALS),),
        measures=("mttf",) if restart else LONG_RUN_MEASURES,
        notes=(cuts_note(listed), note),
        unlisted_share=unlisted_share(listed),
        ranked_cuts=ranked_cuts(strata),
        blind_spots=blind_spots(strata, solver.traits.slow_rarity),
    )


def _stream(traits: Traits, strata: list[Stratum], walks: Walks, totals: tuple[Total, ...]) -> Stream:
    model, guide = traits.model, build_guide(traits, strata)

    def fill(batch: Batch) -> None:
        system, backbone = new_system(model, batch.rng), new_system(model, batch.rng)
        fill_with_walks(system, backbone, with_own_scratch(guide), walks, batch)

    times = 1 / traits.repair_rates
    starved = (Total.DOWNTIME, times.min()) if walks.column == DOWNTIME else (Total.HIT, times.max())
    cost = 2 if walks.spacing else traits.step_cost
    return Stream(
        totals, fill, cost, walks.cycles.per_sample, starved_outage=(int(starved[0]), float(starved[1]))
    )
