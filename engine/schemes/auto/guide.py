"""Solved chains, laid end to end on flat arrays for the walk."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.schemes.auto.lookup import store, table_size
from engine.schemes.auto.lumping import Lumping
from engine.schemes.auto.traits import Traits
from engine.simulate.scores import RANKED_CUTS
from engine.structure.cut import Cut
from engine.structure.cut_table import CutTable, build_cut_table

# In place of a listed cut, a stratum may collect the failures that no listed cut explains, or time itself.
UNLISTED, ELAPSED = -1, -2
_TINY = 1e-290
_TRAIL_NUMBERS = ("weight", "value", "clock", "hit", "downtime")


@dataclass(frozen=True, eq=False)
class Solved:
    lumping: Lumping
    keys: Ints
    values: Floats
    home: Ints  # the states at which a walk ends
    worth: float  # its expected part in the answer
    discount: float  # the rate at which its values fade with the time that they take


@dataclass(frozen=True)
class Stratum:
    cut: Cut | int
    chain: Solved
    channel_of_near: dict[int, int]
    worth: float


class Guide(NamedTuple):
    """A copy from `with_own_scratch` is for one thread."""

    cuts: CutTable
    strata: Records  # cut, chain, first, last (its members), probability, cumulative, rank
    members: Records  # group, channel
    chains: Records  # spans of channels and dims, home, start_key, pending_code, discount
    channel_of_profile: Ints  # by chain and profile
    slots: Ints  # by channel: the dimension of a waiting unit, then of each speed
    speeds: Ints  # by mode
    keys: Ints
    values: Floats
    channels: Records  # in_cut, pending; and as a walk goes: rate, peak
    dims: Records  # cap, code; and as a walk goes: count
    groups: Records  # profile; and as a walk goes: channel
    trail: Record
    weights: Floats  # scratch: the options of one choice,
    worths: Floats  # and the value of each


def build_guide(traits: Traits, strata: Sequence[Stratum]) -> Guide:
    chains = list(dict.fromkeys(stratum.chain for stratum in strata))
    number = {chain: position for position, chain in enumerate(chains)}
    lumps = [chain.lumping.lumps for chain in chains]
    first_channel, last_channel = spans([len(own.channels) for own in lumps])
    first_dim, last_dim = spans([len(own.dims) for own in lumps])
    channels, dims = (
        np.concatenate([own.channels for own in lumps]),
        np.concatenate([own.dims for own in lumps]),
    )
    first_member, last_member = spans([len(stratum.channel_of_near) for stratum in strata])
    worths = floats([stratum.worth for stratum in strata])
    probabilities = np.maximum(worths / worths.sum(), 1e-12)  # no less than a uniform draw can resolve
    probabilities /= probabilities.sum()
    cuts = [stratum.cut for stratum in strata if isinstance(stratum.cut, Cut)]
    most_options = (
        2 + int((last_channel - first_channel).max()) + traits.model.units + len(traits.speed_of_mode)
    )
    keys, values = _value_table(traits, chains)
    ranks: dict[Cut | int, int] = {cut: rank for rank, cut in enumerate(ranked_cuts(strata))}
    return Guide(
        cuts=build_cut_table(cuts),
        strata=table(
            # The strata of listed cuts come first, so that each has its cut's number.
            cut=[at if isinstance(stratum.cut, Cut) else stratum.cut for at, stratum in enumerate(strata)],
            chain=[number[stratum.chain] for stratum in strata],
            first=first_member,
            last=last_member,
            probability=probabilities,
            cumulative=np.cumsum(probabilities),
            rank=[ranks.get(stratum.cut, RANKED_CUTS) for stratum in strata],
        ),
        members=table(
            group=ints([group for stratum in strata for group in stratum.channel_of_near]),
            channel=ints(
                [at + first_channel[number[s.chain]] for s in strata for at in s.channel_of_near.values()]
            ),
        ),
        chains=table(
            first_channel=first_channel,
            last_channel=last_channel,
            first_dim=first_dim,
            last_dim=last_dim,
            discount=floats([chain.discount for chain in chains]),
            **{name: [own.rules[name] for own in lumps] for name in ("home", "start_key", "pending_code")},
        ),
        channel_of_profile=ints([chain.lumping.channel_of_profile for chain in chains])
        + first_channel[:, None],
        slots=np.concatenate([c.lumping.slots + first for c, first in zip(chains, first_dim, strict=True)]),
        speeds=traits.speed_of_mode,
        keys=keys,
        values=values,
        channels=table(
            in_cut=np.concatenate([chain.lumping.in_cut for chain in chains]),
            pending=channels["pending"],
            rate=0.0,
            peak=0.0,
        ),
        dims=table(cap=dims["cap"], code=dims["code"], count=0),
        groups=table(profile=traits.profiles, channel=0),
        trail=None,
        weights=np.empty(most_options),
        worths=np.empty(most_options),
    )


def ranked_cuts(strata: Sequence[Stratum]) -> tuple[Cut, ...]:
    """Those expected to matter most, whose shares of the answer a run can keep apart."""
    by_worth = sorted(strata, key=lambda stratum: -stratum.worth)
    return tuple(stratum.cut for stratum in by_worth if isinstance(stratum.cut, Cut))[:RANKED_CUTS]


def with_own_scratch(guide: Guide) -> Guide:
    return guide._replace(
        channels=guide.channels.copy(),
        dims=guide.dims.copy(),
        groups=guide.groups.copy(),
        trail=record(key=0, in_cut=0, column=0, **dict.fromkeys(_TRAIL_NUMBERS, 0.0)),
        weights=np.empty_like(guide.weights),
        worths=np.empty_like(guide.worths),
    )


def _value_table(traits: Traits, chains: Sequence[Solved]) -> tuple[Ints, Floats]:
    size = table_size(sum(len(chain.keys) for chain in chains))
    keys, values = np.zeros(size, np.int64), np.zeros((size, 2))
    # A failure that leaves a walk at home is worth nothing, unless it propagates in a way that the
    # chain does not know. It keeps a little probability for that case.
    at_home = 1e-2 if traits.causes else 1e-9
    for chain in chains:
        own = chain.values.copy(order="C")
        own[chain.home] *= at_home
        store(keys, values, chain.keys, np.maximum(own, _TINY))
    return keys, values
