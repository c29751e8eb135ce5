"""Birnbaum's importance: the chance that the system is up with a unit, and down without it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.static.readings import Reading, reading_of
from engine.static.survey import Survey

# A group whose cuts lie near the end of the list may have about this many more just past it.
_CUTS_PAST_THE_LIST = 3


class Importance(NamedTuple):
    group: int
    birnbaum: Reading  # of one unit; times the group's count, it is the derivative by the group's chance
    criticality: float  # the share of the down states that one repair in the group would end


def importances(survey: Survey, confidence: float) -> list[Importance]:
    """Highest first. A unit that is down and critical has the chance q × its importance.

    A group that is never down has no such states, and is left out.
    """
    shape = (survey.samples, len(survey.weight))
    weights = sparse.csr_array((survey.weight, (survey.sample, np.arange(shape[1]))), shape=shape)
    by_sample = sparse.csc_array(weights @ survey.critical)
    shares = (survey.critical > 0).T @ survey.weight / (survey.weight.sum() or 1.0)
    found = []
    for group in np.flatnonzero(survey.chances).tolist():
        values = by_sample.data[by_sample.indptr[group] : by_sample.indptr[group + 1]]
        per_unit = values / (survey.chances[group] * survey.counts[group])
        unseen = min(_CUTS_PAST_THE_LIST * survey.cutoff * survey.samples / (values.sum() or 1.0), 1.0)
        birnbaum = reading_of(per_unit, survey.samples, confidence, max(unseen, survey.unseen_share) ** 2)
        found.append(Importance(group, birnbaum, float(shares[group])))
    return sorted(found, key=lambda each: -(each.birnbaum.interval.estimate or 0.0))
