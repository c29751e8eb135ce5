"""Exact values to set beside the estimates, solved in the background once a run is over."""

import contextlib
import threading
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from engine.analysis.weak_points.cut_shares import lacks_cut_shares, shares_if_small
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from engine.analysis.weak_points.levers import Exact
from engine.errors import InputError
from engine.model.system import Model
from engine.results import CutShare, Result
from pages.shared.live_view import REFRESH_SECONDS
from pages.shared.session.live_race import LiveRace
from pages.shared.session.visitor import one_at_a_time


class _Solver(threading.Thread):
    def __init__(self, model: Model, measure: str, visitor: str, with_cuts: bool) -> None:
        super().__init__(name="exact-elasticities", daemon=True)
        self._question, self._visitor = (model, measure), visitor
        self.values: Exact = {}  # stays empty for a model that is too large
        self.cut_shares: tuple[CutShare, ...] = ()
        self._with_cuts = with_cuts
        self.start()

    def run(self) -> None:
        with contextlib.suppress(InputError), one_at_a_time(self._visitor):
            self.values = exact_elasticities(*self._question)
            if self._with_cuts:
                self.cut_shares = shares_if_small(*self._question)


_solver_for = lru_cache(maxsize=64)(_Solver)


def exact_values(live: LiveRace) -> Exact:
    solver = _solver_of(live)
    return solver.values if solver else {}


def result_with_cuts(live: LiveRace) -> Result:
    """The run's result. Where it has no shares of the cuts of a coupled model, it gets the exact ones."""
    result, solver = live.race.standings()[0].result, _solver_of(live)
    return replace(result, cut_shares=solver.cut_shares) if solver and solver.cut_shares else result


def is_solving(live: LiveRace) -> bool:
    return bool((solver := _solver_of(live)) and solver.is_alive())


def redraw_when_solved(live: LiveRace) -> None:
    """Rerun the page once the exact values are ready.

    Call this before drawing them. Otherwise they could arrive between the two calls, and never be shown.
    """
    if (solver := _solver_of(live)) and solver.is_alive():

        @st.fragment(run_every=REFRESH_SECONDS)
        def watch() -> None:
            if not solver.is_alive():
                st.rerun()

        with st.container(key="unseen"):
            watch()


def _solver_of(live: LiveRace) -> _Solver | None:
    # The solver starts only after the run, with which it would compete for Python's global interpreter lock.
    if not live.race.finished:
        return None
    model = live.race.model
    with_cuts = lacks_cut_shares(live.race.standings()[0].result, model)
    return _solver_for(model, live.settings.measure, live.visitor, with_cuts)
