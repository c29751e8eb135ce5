"""The likeliest cuts, for Fishman's lower bound and for `auto` where no diagram fits."""

import math
from functools import lru_cache

from engine.errors import InputError
from engine.model.system import Model
from engine.static.chances import SMALLEST_CHANCE, TOO_SMALL, Chances
from engine.structure.cuts import CutList, cuts_by_chance

MOST_CUTS = 400


@lru_cache(maxsize=16)
def listed_cuts(model: Model, chances: Chances) -> CutList:
    listed = cuts_by_chance(model, model.up_when, chances, MOST_CUTS)
    if listed.cuts and listed.costs.of_cut(listed.cuts[0]) > -math.log(SMALLEST_CHANCE):
        raise InputError(TOO_SMALL)
    return listed
