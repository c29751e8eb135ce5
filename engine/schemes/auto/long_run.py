"""Samples of the long-run totals: one walk from all-up, or a batch mean of trips from a plain run."""

import math
from typing import NamedTuple

from engine.jit import inlined, kernel
from engine.schemes.auto.guide import UNLISTED, Guide
from engine.schemes.auto.walk import Aim, pick_stratum, share_of, walk
from engine.simulate.cycles import DOWNTIME, HIT, OUTAGES, Cycles, credit_uptime, make_scored_move, warm_up
from engine.simulate.moves import check_status, repair_rate, true_move
from engine.simulate.plan import Batch, begin_cycle, spend_event
from engine.simulate.random import uniform
from engine.simulate.scores import close_path, credit_cut, open_path, score_stay, spread
from engine.simulate.system import System, copy_state, reset


class Walks(NamedTuple):
    column: int
    cycles: Cycles
    spacing: float  # mean events of the plain run between the starts of walks; 0 to start from all-up


@kernel
def fill_with_walks(system: System, backbone: System, guide: Guide, walks: Walks, batch: Batch) -> None:
    aim, scores, trail = (
        Aim(walks.column, walks.cycles.restart, walks.spacing == 0),
        batch.scores,
        guide.trail,
    )
    for sample in range(batch.samples.shape[1]):
        open_path(scores, sample)
        if not aim.from_all_up:
            warm_up(backbone, walks.cycles, batch)
        for _ in range(walks.cycles.per_sample):
            begin_cycle(batch)
            if aim.from_all_up:
                reset(system)
            else:
                _advance(backbone, system, guide, walks, batch, sample)
            spot = uniform(system.rng)
            stratum = pick_stratum(guide, spread(scores, spot) if aim.from_all_up else spot)
            open_path(scores, sample)
            walk(system, guide, stratum, aim, batch, sample, math.inf)
            close_path(scores)
            credit_cut(scores, stratum.rank, trail.hit if aim.until_down else trail.downtime)
            if batch.work.abandoned:
                return
        close_path(scores)


@inlined
def _advance(backbone: System, system: System, guide: Guide, walks: Walks, batch: Batch, sample: int) -> None:
    """Run the true chain to a state picked at random, copy it, and collect what no listed cut explains."""
    now, picked = backbone.now, False
    while not picked and spend_event(batch):
        repairs = repair_rate(backbone)
        holding = 1 / (now.failure_rate + repairs)
        score_stay(batch.scores, backbone, holding)
        picked = uniform(backbone.rng) * walks.spacing < 1
        if picked:
            check_status(backbone)
            copy_state(backbone, system)
            credit_uptime(batch, sample, holding)
            batch.samples[DOWNTIME, sample] += holding * share_of(backbone, guide, UNLISTED)
        make_scored_move(backbone, batch, true_move(backbone, repairs))
        if (picked or walks.cycles.restart) and check_status(backbone):
            if picked and share_of(backbone, guide, UNLISTED) > 0:
                batch.samples[HIT, sample] += 1
                batch.samples[OUTAGES, sample] += 1
                batch.work.unlisted_hits += 1
            if walks.cycles.restart:
                reset(backbone)
