"""Samples that are whole cycles of a plain run, for a coupled model whose cycles are short."""

import math

from engine.jit import kernel
from engine.sampling.plan import Batch, begin_cycle, spend_event
from engine.sampling.random import uniform
from engine.sampling.scores import close_path, credit_cut, open_path
from engine.schemes.auto.coupled.guide import Guide
from engine.schemes.auto.coupled.walk import walk
from engine.schemes.auto.long_run import (
    Walks,
)
from engine.schemes.auto.walk import WalkSpec
from engine.simulate.cycles import TIME, UPTIME, make_scored_move
from engine.simulate.moves import repair_rate, true_move
from engine.simulate.scoring import score_stay
from engine.simulate.state import System, copy_state, is_regeneration, reset
from engine.simulate.status import check_status


@kernel
def fill_with_cycles(system: System, plain: System, guide: Guide, walks: Walks, batch: Batch) -> None:
    """A sample is one cycle of a plain run, which gives its length, and a walk from each of its states."""
    spec, walker, scores = WalkSpec(walks.column, walks.cycles.restart, False), guide.walker, batch.scores
    for sample in range(batch.samples.shape[1]):
        begin_cycle(batch)
        reset(plain)
        open_path(scores, sample)
        walker.after_outage = False
        while spend_event(batch):
            copy_state(plain, system)
            open_path(scores, sample)
            walk(system, guide, uniform(system.rng), spec, batch, sample, math.inf)
            close_path(scores)
            credit_cut(scores, walker.rank, walker.hit if spec.until_down else walker.downtime)
            repairs = repair_rate(plain)
            holding = 1 / (plain.now.failure_rate + repairs)
            score_stay(scores, plain, holding)
            batch.samples[TIME, sample] += holding
            batch.samples[UPTIME, sample] += 0.0 if walker.after_outage else holding
            make_scored_move(plain, batch, true_move(plain, repairs))
            walker.after_outage |= check_status(plain)
            if is_regeneration(plain, 0) or (walker.after_outage and spec.until_down):
                break
        close_path(scores)
        if batch.work.abandoned:
            return
