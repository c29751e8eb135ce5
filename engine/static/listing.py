"""The cuts that a snapshot's schemes start from."""

from functools import lru_cache

from engine.model.system import Model
from engine.schemes.auto.unlisted import unlisted_share
from engine.static.chances import Chances
from engine.structure.cuts import CutList, cuts_by_chance

_FEW, _MANY = 400, 2000
# The longer list is worth its time where the short one may leave out this share.
_WORTH_MORE = 0.02


@lru_cache(maxsize=16)
def listed_cuts(model: Model, chances: Chances) -> CutList:
    listed = cuts_by_chance(model, model.up_when, chances, _FEW)
    if unlisted_share(listed) > _WORTH_MORE:
        return cuts_by_chance(model, model.up_when, chances, _MANY)
    return listed
