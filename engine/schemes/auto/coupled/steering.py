"""Which chains steer the walks of a coupled model, and how often each cut is walked to.

A small model has one chain, its own, and its walks have next to no variance. A larger one has a chain for
each likely shape of cut, in as much detail as that shape's part in the answer pays for.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.jit.arrays import Floats, Ints, ints
from engine.model.events import events_of
from engine.model.mean_times import mean_down_times
from engine.model.system import Model
from engine.sampling.cut_pilot import blind_spots
from engine.sampling.plan import LikelyCut
from engine.schemes.auto.coupled.draws import Draws
from engine.schemes.auto.coupled.guide import Guide, SolvedView, build_guide, view_for
from engine.schemes.auto.coupled.scenarios import LikelyCuts
from engine.schemes.auto.coupled.search import Chain, Searcher
from engine.schemes.auto.coupled.survey import Survey
from engine.schemes.auto.coupled.values import BY_TIME, values_of, values_within
from engine.schemes.auto.coupled.view import COARSE, FINE, MEDIUM, aim
from engine.schemes.auto.coupled.view_builder import MOST_MODES, CutViews, ViewSpec, tables_of, whole_view
from engine.schemes.auto.cut_laws import CutSet
from engine.schemes.auto.family import diagrams_of
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.targets import Targets

MOST_WHOLE_STATES = 20_000
# The states allowed for the chain of one shape. A coarse one has nothing to fall back on, and so gets more.
_FEWEST_STATES, _MOST_STATES = {FINE: 4_000, MEDIUM: 4_000, COARSE: 25_000}, 100_000
_DETAILED_STATES = 10_000  # no detail is added that would take a chain past this, by a rough count
_STATES_FOR_ALL = 200_000  # shared among the shapes by their part in the answer
_MOVES = 1_200_000  # tried for all chains together, in a model of a hundred groups
_WORK_BY_LEVEL = {COARSE: 0.4, MEDIUM: 0.8, FINE: 1.0}  # the share of those by which each must be done
_WORTH_DETAIL = 0.001  # the part of the answer from which a shape that is not coarse gets a chain
_MISSES = 2  # chains that did not fit, after which a level is given up
_OUTSIDERS = (3, 2, 1, 0)  # see `CutViews.of_cut`; the most that fit are taken
_PILOT_WALKS, _PILOT_WALKS_PER_VIEW = 3_000, 60
_NAMED_CUTS = 60
_BARE_RARITY = 10_000  # one in how many walks with no chain is taken to meet what a chain would have shown it


class Question(NamedTuple):
    """What the walks are steered for."""

    column: int
    horizon: float  # infinite in the long run
    until_down: bool  # nothing after the first outage is wanted


class Steering(NamedTuple):
    guide: Guide
    likeliest: SolvedView | None  # the view with the largest part in the answer
    note: str
    cuts: tuple[LikelyCut, ...] = ()
    blind_spots: tuple[tuple[float, float], ...] = ()  # see `blind_spot_check`
    by_duration: tuple[
        tuple[float, float], ...
    ] = ()  # parts in the answer, each with the length of its outages
    spread: float = 1.0  # the mean square of what a walk gives, over the square of its mean


def steer_whole(model: Model, question: Question, survey: Survey | None) -> Steering | None:
    """Steering by the model's own chain. None if that is too large."""
    counts = (model.groups[at].count + 1 for at in model.failing)
    fewest = 2 ** len(model.failing) if question.until_down else math.prod(counts)
    if fewest > MOST_WHOLE_STATES or any(len(group.modes) > MOST_MODES for group in model.groups):
        return None
    spec, searcher = whole_view(model, survey), Searcher(model, None, whole=True)
    chain = _chain_of(
        model, searcher, spec, None, MOST_WHOLE_STATES // (1 + len(model.groups) // 20), question
    )
    if chain is None:
        return None
    if not chain.states["holds"].any():
        raise InputError("the system cannot go down under its rules for failure and repair")
    stuck = (chain.states["first"] == chain.states["last"]) & ~chain.states["holds"]
    if question.horizon == math.inf and stuck.any():
        raise InputError("the system can come to rest in a state from which it never goes down")
    solved = _solved(spec, chain, question)
    states = np.count_nonzero(~chain.states["drawing"])
    note = f"Steered by the system's own chain of {states:,} states."
    return Steering(build_guide(model, [solved], question.horizon), solved, note)


def steer_by_cuts(
    model: Model,
    question: Question,
    survey: Survey,
    pilot: Callable[[Guide, int], Floats],
    effort: float = 1.0,
) -> Steering:
    """Steering toward one cut at a time.

    `pilot` makes about so many walks, and returns their `Guide.tally`.
    """
    likely = LikelyCuts(model, survey, question.horizon)
    views, leading = CutViews(model, likely.members, likely.steps, survey), likely.leading
    others, stand_for = likely.some_others()
    cuts = leading.joined(others)
    guesses = likely.guesses(cuts) * np.append(np.ones(leading.size), stand_for) + 1e-300
    parts = guesses / guesses.sum()
    solved, view_of = _solve_shapes(model, question, likely.targets, views, cuts, parts, effort)
    guide = build_guide(model, solved, question.horizon, (likely.targets, views))
    draws = Draws(
        likely, np.append(parts[: leading.size], parts[leading.size :].sum()), view_of[: leading.size]
    )
    for _ in range(2):
        walks = _PILOT_WALKS + _PILOT_WALKS_PER_VIEW * len(solved)
        draws.learn_from(pilot(guide._replace(targets=draws.targets()), int(walks * effort)))
    targets = draws.targets()
    unexplored = [*draws.blind_spots(), (float(parts[view_of == len(solved)].sum()), _BARE_RARITY)]
    if targets.sampler:
        unexplored += blind_spots(
            targets.sampler, float(guesses.sum()), float(targets.strata["probability"][-1])
        )
    named = draws.order[:_NAMED_CUTS].tolist()
    return Steering(
        guide._replace(targets=targets),
        likeliest=[*solved, None][view_of[named[0]]],
        note=_note(likely, len(solved)),
        cuts=tuple(LikelyCut(likely.as_cut(leading.cut(at)), 0.0) for at in named),
        blind_spots=tuple(unexplored),
        by_duration=_by_duration(model, likely, draws.shares()),
        spread=draws.spread(),
    )


def _by_duration(model: Model, likely: LikelyCuts, shares: Floats) -> tuple[tuple[float, float], ...]:
    """The leading cuts' shares, summed by the octave of the time until the first of their units is back."""
    times = mean_down_times(model)[[members[0] for members in likely.members]][likely.steps["bank"]]
    shortest = np.minimum.reduceat(
        np.maximum(times, 1e-100)[likely.leading.steps], likely.leading.starts[:-1]
    )
    octaves, octave_of = np.unique(np.ceil(np.log2(shortest)), return_inverse=True)
    return tuple(zip(np.bincount(octave_of, shares[:-1]).tolist(), (2**octaves).tolist(), strict=True))


def _note(likely: LikelyCuts, chains: int) -> str:
    by = f"{chains:,} chain{'s' * (chains != 1)} of what bears on them"
    if likely.complete:
        return f"Steered toward each of {likely.leading.size:,} cuts, by {by}."
    if likely.targets.laws:
        return f"Steered toward cuts drawn from a decision diagram that holds them all, by {by}."
    return (
        f"No decision diagram fits. Steered toward {likely.leading.size:,} likely cuts, and others from a "
        f"random search, by {by}."
    )


def _chain_of(
    model: Model,
    searcher: Searcher,
    spec: ViewSpec,
    cut: tuple[Targets, CutViews] | None,
    most_states: int,
    question: Question,
) -> Chain | None:
    targets, views = cut or (None, None)
    tables = tables_of(model, [spec], views)
    view = view_for(model, tables, targets)
    aim(view, searcher.coupled, tables, 0, targets)
    return searcher.chain(view, most_states, question.until_down)


def _solved(spec: ViewSpec, chain: Chain, question: Question) -> SolvedView:
    if question.horizon < math.inf:
        return SolvedView(spec, chain, values_within(chain, question.column, question.horizon))
    columns = (BY_CHANCE, *[BY_DOWNTIME] * (not question.until_down), *[BY_TIME] * spec.whole)
    return SolvedView(spec, chain, values_of(chain, columns, 0.0, question.until_down))


def _solve_shapes(
    model: Model,
    question: Question,
    targets: Targets,
    views: CutViews,
    cuts: CutSet,
    parts: Floats,
    effort: float,
) -> tuple[list[SolvedView], Ints]:
    """The views that are worth their work, and the one that each cut uses. The bare view comes after them.

    The coarse shapes come first, as no cut should be without a chain. Medium and then fine shapes
    take their place, the likeliest first, for as long as the work allowed lasts.
    """
    searcher, solved = Searcher(model, diagrams_of(model)[1], whole=False), list[SolvedView]()
    most_moves = effort * _MOVES / (0.5 + (len(model.groups) + len(events_of(model).shocks)) / 200)
    view_of = np.full(cuts.size, -1)
    for level, work in _WORK_BY_LEVEL.items():
        shape_of = np.unique(cuts.summed(views.shape_codes[level]), return_inverse=True)[1]
        shape_parts = np.bincount(shape_of, parts)
        if level != COARSE and views.adds_nothing(level):
            continue
        misses = 0
        for shape in np.argsort(-shape_parts, kind="stable").tolist():
            part = shape_parts[shape]
            if searcher.moves > work * most_moves or (
                level != COARSE and (part < _WORTH_DETAIL or misses > _MISSES)
            ):
                break
            cut = cuts.cut(int(np.argmax(parts * (shape_of == shape))))
            allowed = min(max(int(effort * _STATES_FOR_ALL * part), _FEWEST_STATES[level]), _MOST_STATES)
            aimed = targets._replace(cut=ints(cut), now=targets.now.copy())
            aimed.now["clauses"] = len(cut)
            for spec in _fitting(views, cut, level, min(allowed, _DETAILED_STATES)):
                if chain := _chain_of(model, searcher, spec, (aimed, views), allowed, question):
                    view_of[shape_of == shape] = len(solved)
                    solved.append(_solved(spec, chain, question))
                    break
            else:
                misses += 1
    return solved, np.where(view_of < 0, len(solved), view_of)


def _fitting(views: CutViews, cut: tuple[int, ...], level: int, allowed: int) -> list[ViewSpec]:
    """A cut's views that may fit in the states allowed, the most detailed first.

    The least is always tried.
    """
    specs = list(dict.fromkeys(views.of_cut(cut, level, outsiders) for outsiders in _OUTSIDERS))

    def states(spec: ViewSpec) -> float:
        return math.prod(
            (s.cap + 1.0) * (1 + s.short_cap / 2) * (2 if s.signature else 1) for s in spec.slots
        )

    return [spec for spec in specs if states(spec) <= allowed or spec is specs[-1]]
