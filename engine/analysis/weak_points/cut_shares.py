"""The cut shares to report of a run: its own, or exact ones where it followed no cut."""

from dataclasses import replace
from functools import lru_cache

from engine.analysis.weak_points.exact_elasticities import MOST_STATES
from engine.errors import InputError
from engine.model.system import Model
from engine.results import CutShare, Result


def lacks_cut_shares(result: Result, model: Model) -> bool:
    """Whether this is a run with sensitivities of a coupled model, which gave no shares of its own."""
    return bool(model.couplings and result.sensitivities and not result.cut_shares)


def with_cut_shares(result: Result, model: Model) -> Result:
    """The result, with exact shares if it lacks them and the model is small. That can take seconds."""
    if not lacks_cut_shares(result, model):
        return result
    return replace(result, cut_shares=shares_if_small(model, result.settings.measure))


@lru_cache(maxsize=64)
def shares_if_small(model: Model, measure: str) -> tuple[CutShare, ...]:
    # It needs scipy, which is slow to import.
    from engine.analysis.weak_points.exact_cut_shares import exact_cut_shares

    try:
        return exact_cut_shares(model, measure, MOST_STATES)
    except InputError:
        return ()
