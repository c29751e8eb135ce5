"""The scheme `auto` for a snapshot: list the cuts, and let a pilot decide how much to look past them."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, ints
from engine.measures import STATIC
from engine.model.system import Model
from engine.settings import Settings
from engine.simulate.plan import Plan
from engine.simulate.random import new_rng
from engine.static.chances import Chances, down_chances
from engine.static.cut_law import index_cuts
from engine.static.fishman import crude
from engine.static.listing import listed_cuts, many_cuts
from engine.static.sampler import DOWN, UNLISTED, WALKED, Sampler, build_sampler, new_samples
from engine.stats.tally import Tally
from engine.stats.trust import FEWEST_EFFECTIVE, walks_find_the_answer
from engine.structure.cut_lists import cuts_note, unlisted_share
from engine.structure.cuts import CutList

_PILOT = 7  # its random streams' purpose
_PILOT_SAMPLES, _PILOT_WORK, _PILOT_STEP = 4000, 8_000_000, 100
# Where this share of a few plain samples is down, listing cuts takes longer than counting.
_GLANCE, _COMMON = 400, 0.2
# Whatever the pilot saw, walks get this part of the work, and the tilts this part of the walks evenly.
_LOOKOUT, _EVEN = 0.2, 0.3
_CAUTION = 5  # in long meshes, the guess at the unlisted share is up to four times too low
# A longer list takes about this much work, and is not worth it for less than this share of the answer.
_LISTING_WORK, _NEGLIGIBLE = 30_000_000, 0.002


class Tuned(NamedTuple):
    sampler: Sampler
    listed: CutList
    unlisted_share: float = 0.0
    pilot_work: int = 0
    walks_are_poor: bool = False  # they would take longer to cover the unlisted cuts than a longer list


def auto(model: Model, settings: Settings) -> Plan:
    plain = crude(model, settings)
    glance = plain.streams[0].new_batch(_GLANCE, new_rng(0, _PILOT), ints([0]), 0)
    plain.streams[0].fill(glance)
    spent = int(glance.work["events"])
    if glance.samples[DOWN].mean() >= _COMMON:
        note = "The system is down so often that states are best drawn as they come."
        return replace(plain, notes=(*plain.notes, note), pilot_events=spent)
    tuned = tuned_sampler(model, down_chances(model, settings.horizon))
    return Plan(
        (tuned.sampler.stream(),),
        (STATIC,),
        (*plain.notes, cuts_note(tuned.listed)),
        pilot_events=spent + tuned.pilot_work,
        unlisted_share=tuned.unlisted_share,
    )


@lru_cache(maxsize=16)
def tuned_sampler(model: Model, chances: Chances) -> Tuned:
    first = _tuned(model, chances, listed_cuts(model, chances))
    if not first.walks_are_poor or first.unlisted_share < _NEGLIGIBLE:
        return first
    if (longer := many_cuts(model, chances)).cuts == first.listed.cuts:
        return first
    second = _tuned(model, chances, longer)
    return second._replace(pilot_work=first.pilot_work + second.pilot_work)


def _tuned(model: Model, chances: Chances, listed: CutList) -> Tuned:
    sampler = build_sampler(model, chances, index_cuts(listed.cuts, len(model.groups)), walk_share=0.0)
    if listed.complete:
        return Tuned(sampler, listed)
    plain, cut_work, _ = _pilot(sampler)
    both, work, credit = _pilot(sampler._replace(walk_share=1.0))
    whole = plain[DOWN].mean() + both[UNLISTED].mean() or 1.0
    share = max(unlisted_share(listed), both[UNLISTED].mean() / whole)
    walks = Tally.of(sampler.stream().totals, DOWN, both)
    cut_cost = max(cut_work / plain.shape[1], 1.0)
    cost_ratio = cut_cost / max(work / both.shape[1] - cut_cost, 1.0)
    # Each part is drawn in proportion to the root of its variance over its cost.
    unevenness = walks.count / max(walks.effective_samples(WALKED), 1.0)
    walk_variance = max(np.mean((both[UNLISTED] / whole) ** 2), share**2 * unevenness)
    best = math.sqrt(cost_ratio * walk_variance / (np.var(plain[DOWN] / whole) + 1e-3))
    tilts = sampler.tilts
    if credit.sum() > 0:
        tilts = tilts._replace(shares=_EVEN * tilts.shares + (1 - _EVEN) * credit / credit.sum())
    walk_share = min(max(best, _LOOKOUT * cost_ratio), 1.0)
    work_to_vouch = work * FEWEST_EFFECTIVE / max(walks.effective_samples(UNLISTED), 1.0)
    poor = work_to_vouch > _LISTING_WORK or not walks_find_the_answer(walks)
    sampler = sampler._replace(tilts=tilts, walk_share=walk_share)
    return Tuned(sampler, listed, _CAUTION * share, cut_work + work, poor)


def _pilot(sampler: Sampler) -> tuple[Floats, int, Floats]:
    """Its samples, their work, and the tilts' credit. It has no seed, so every run has the same plan."""
    rng, parts, work, credit = new_rng(0, _PILOT), list[Floats](), 0, np.zeros(len(sampler.tilts.shares))
    while len(parts) * _PILOT_STEP < _PILOT_SAMPLES and work < _PILOT_WORK:
        parts.append(new_samples(_PILOT_STEP))
        more, earned = sampler.draw(parts[-1], rng)
        work, credit = work + more, credit + earned
    return np.hstack(parts), work, credit
