"""Samples of the long-run totals: one walk from all-up, or a batch mean of trips from a plain run."""

import math
from typing import NamedTuple

from engine.jit import inlined, kernel
from engine.schemes.auto.guide import ELAPSED, UNLISTED, Guide
from engine.schemes.auto.walk import Aim, pick_stratum, share_of, walk
from engine.simulate.cycles import DOWNTIME, HIT, OUTAGES, TIME, UPTIME, Cycles, warm_up
from engine.simulate.moves import check_status, make_move, repair_rate, true_move
from engine.simulate.plan import Batch, begin_cycle, spend_event
from engine.simulate.random import uniform
from engine.simulate.system import System, copy_state, reset


class Walks(NamedTuple):
    column: int
    cycles: Cycles
    spacing: float  # mean events of the plain run between the starts of walks; 0 to start from all-up


@kernel
def fill_with_walks(system: System, backbone: System, guide: Guide, walks: Walks, batch: Batch) -> None:
    aim, samples, trail = (
        Aim(walks.column, walks.cycles.restart, walks.spacing == 0),
        batch.samples,
        guide.trail,
    )
    for sample in range(samples.shape[1]):
        if not aim.from_all_up:
            warm_up(backbone, walks.cycles, batch)
        for _ in range(walks.cycles.per_sample):
            begin_cycle(batch)
            if aim.from_all_up:
                reset(system)
            else:
                _advance(backbone, system, guide, walks, batch, sample)
            stratum = pick_stratum(guide, uniform(system.rng))
            walk(system, guide, stratum, aim, batch, math.inf)
            if batch.work.abandoned:
                return
            if stratum.cut == ELAPSED:
                samples[TIME, sample] += trail.time
                samples[UPTIME, sample] += trail.uptime
            else:
                samples[HIT, sample] += trail.hit
                samples[DOWNTIME, sample] += trail.downtime
                samples[OUTAGES, sample] += trail.outages


@inlined
def _advance(backbone: System, system: System, guide: Guide, walks: Walks, batch: Batch, sample: int) -> None:
    """Run the true chain to a state picked at random, copy it, and collect what no listed cut explains."""
    now, picked = backbone.now, False
    while not picked and spend_event(batch):
        repairs = repair_rate(backbone)
        picked = uniform(backbone.rng) * walks.spacing < 1
        if picked:
            check_status(backbone)
            copy_state(backbone, system)
            holding = 1 / (now.failure_rate + repairs)
            batch.samples[TIME, sample] += holding
            batch.samples[UPTIME, sample] += holding
            batch.samples[DOWNTIME, sample] += holding * share_of(backbone, guide, UNLISTED)
        make_move(backbone, true_move(backbone, repairs))
        if (picked or walks.cycles.restart) and check_status(backbone):
            if picked and share_of(backbone, guide, UNLISTED) > 0:
                batch.samples[HIT, sample] += 1
                batch.samples[OUTAGES, sample] += 1
                batch.work.unlisted_hits += 1
            if walks.cycles.restart:
                reset(backbone)
