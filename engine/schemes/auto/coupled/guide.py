"""The importance function of a coupled model: its views and their solved chains, on flat arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.jit import inlined
from engine.jit.arrays import Floats, Ints, Record, Records, floats, ints, record, table
from engine.model.events import events_of
from engine.model.system import Model
from engine.schemes.auto.coupled.search import Chain
from engine.schemes.auto.coupled.values import BY_TIME, Values
from engine.schemes.auto.coupled.view import BARE, View, ViewTables, most_labels, new_view
from engine.schemes.auto.coupled.view_builder import MOST_MODES, CutViews, ViewSpec, tables_of
from engine.schemes.auto.gauss_seidel import BY_CHANCE
from engine.schemes.auto.lookup import new_table, slot_of
from engine.schemes.auto.targets import Targets, own_targets
from engine.simulate.coupled.tables import NONE


class SolvedView(NamedTuple):
    spec: ViewSpec
    chain: Chain
    values: Values


class Guide(NamedTuple):
    """It holds scratch space, so each thread needs a copy from `own_guide`."""

    targets: Targets | None  # None where the one target is any outage
    tables: ViewTables  # with targets, the last view is the bare one
    discounts: Floats  # by view
    shape_codes: Ints  # see `CutViews`
    shapes: Ints  # a hash table of the views' codes
    view_at: Ints  # by its slots
    keys: Ints  # a hash table of the states' keys and rough keys
    state_at: Ints  # by its slots
    states: Records  # first, last (its edges)
    edges: Records  # label, target
    values: Floats  # by state and column
    aimed: View  # the view of the present walk
    walker: Record  # see `own_guide`
    by_label: Floats  # scratch: V after each move
    scores: Floats  # scratch: by move or option
    is_lumped: Ints
    tally: Floats  # by stratum: the walks made, and the sum of what they gave and of its square


def view_for(model: Model, tables: ViewTables, targets: Targets | None) -> View:
    events = events_of(model)
    modes = min(max(1, *map(len, events.repairs)), MOST_MODES)
    return new_view(tables, targets, len(model.groups) + len(events.shocks), modes)


def build_guide(
    model: Model, solved: Sequence[SolvedView], horizon: float, cuts: tuple[Targets, CutViews] | None = None
) -> Guide:
    targets, views = cuts or (None, None)
    specs = [each.spec for each in solved] + ([views.bare()] if views else [])
    tables, chains = tables_of(model, specs, views), [each.chain for each in solved]
    states_before = np.cumsum([0, *(len(chain.states) for chain in chains)])
    edges_before = np.cumsum([0, *(len(chain.edges) for chain in chains)])

    def joined(part: str, field: str, offsets: Ints | None = None) -> Ints:
        own = (
            getattr(c, part)[field] + (0 if offsets is None else offsets[at]) for at, c in enumerate(chains)
        )
        return np.concatenate([ints([]), *own])

    values = np.concatenate([np.zeros((0, BY_TIME + 1)), *(each.values.by_state for each in solved)])
    rough, typical = _typical_states(joined("states", "rough_key"), values[:, BY_CHANCE])
    keys, state_at = _lookup(
        np.append(joined("states", "key"), rough), np.append(np.arange(len(values)), typical)
    )
    shapes, view_at = _lookup(tables.views["code"].copy(), np.arange(len(specs)))
    return Guide(
        targets=targets,
        tables=tables,
        discounts=floats([each.values.discount for each in solved] + [1 / horizon]),
        shape_codes=views.shape_codes if views else ints([[0]]),
        shapes=shapes,
        view_at=view_at,
        keys=keys,
        state_at=state_at,
        states=table(
            first=joined("states", "first", edges_before), last=joined("states", "last", edges_before)
        ),
        edges=table(label=joined("edges", "label"), target=joined("edges", "target", states_before)),
        values=values,
        aimed=view_for(model, tables, targets),
        walker=None,
        by_label=floats([]),
        scores=floats([]),
        is_lumped=ints([]),
        tally=np.zeros((0, 3)),
    )


def _typical_states(rough_keys: Ints, values: Floats) -> tuple[Ints, Ints]:
    """Each rough key, and of the states with it and with a value above 0, the one of the median value."""
    live = np.flatnonzero(values > 0)
    order = live[np.lexsort((values[live], rough_keys[live]))]
    keys, first, count = np.unique(rough_keys[order], return_index=True, return_counts=True)
    return keys, order[first + count // 2]


def _lookup(keys: Ints, numbers: Ints) -> tuple[Ints, Ints]:
    hashed, slots = new_table(keys)
    found = np.full(len(hashed), NONE)
    found[slots] = numbers
    return hashed, found


def own_guide(guide: Guide, moves: int, halt: Ints) -> Guide:
    """A copy for one batch, in a system that can have so many `moves` or options at a time."""
    scratch = {
        name: part.copy()
        for name, part in guide.aimed._asdict().items()
        if name not in ("step_rates", "repair_times")
    }
    view = guide.aimed._replace(**scratch)
    return guide._replace(
        targets=guide.targets and own_targets(guide.targets, halt),
        aimed=view,
        walker=record(
            weight=0.0,
            column=0,
            discount=0.0,
            drift=1.0,  # how many times its weight times V has grown since its first move
            after_outage=False,  # the cycle that the walk sets out from has had its first outage
            rank=0,  # of its cut among the leading ones
            clock=0.0,  # and what the last walk collected
            hit=0.0,
            downtime=0.0,
        ),
        by_label=np.empty(most_labels(view)),
        scores=np.empty(moves),
        is_lumped=np.empty(moves, np.int64),
        tally=np.zeros((len(guide.targets.strata) if guide.targets else 1, 3)),
    )


@inlined
def view_of_target(guide: Guide, targets: Targets) -> int:
    """The view of the cut just drawn: that of its fine shape, or of its coarse one, or else the bare view."""
    for level in range(BARE):
        code = 0
        for clause in range(targets.now.clauses):
            code += guide.shape_codes[level, targets.cut[clause]]
        number = guide.view_at[slot_of(guide.shapes, code)]
        if number != NONE:
            return int(number)
    return len(guide.tables.views) - 1


@inlined
def state_seen(guide: Guide) -> int:
    """The chain's state for the view's last look, or one with the same rough key. NONE if it has neither."""
    state = guide.state_at[slot_of(guide.keys, guide.aimed.now.key)]
    return int(state if state != NONE else guide.state_at[slot_of(guide.keys, guide.aimed.now.rough_key)])
