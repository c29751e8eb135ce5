"""The cuts that a snapshot's schemes start from."""

import math
from functools import lru_cache

from engine.errors import InputError
from engine.model.system import Model
from engine.static.chances import SMALLEST_CHANCE, TOO_SMALL, Chances
from engine.structure.cut_lists import unlisted_share
from engine.structure.cuts import CutList, cuts_by_chance

_FEW, _MANY = 400, 2000
# The longer list is worth its time where the short one may leave out this share.
_WORTH_MORE = 0.02


@lru_cache(maxsize=16)
def listed_cuts(model: Model, chances: Chances) -> CutList:
    listed = cuts_by_chance(model, model.up_when, chances, _FEW)
    if listed.cuts and listed.costs.of_cut(listed.cuts[0]) > -math.log(SMALLEST_CHANCE):
        raise InputError(TOO_SMALL)
    return many_cuts(model, chances) if unlisted_share(listed) > _WORTH_MORE else listed


@lru_cache(maxsize=16)
def many_cuts(model: Model, chances: Chances) -> CutList:
    return cuts_by_chance(model, model.up_when, chances, _MANY)
