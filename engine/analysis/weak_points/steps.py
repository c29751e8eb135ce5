"""One step of a replay, as read from the simulator's state."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal

import numpy as np

from engine.analysis.sample_paths import failed_units
from engine.jit.arrays import Record, Records
from engine.model.events import events_of
from engine.model.status import holds
from engine.model.system import Model
from engine.simulate.coupled.tables import DELAYED, JOINED, LOST, ON_ORDER, QUEUED, WITHOUT_PART, Coupled
from engine.simulate.moves import job_rate, repair_rate
from engine.simulate.state import System

# What keeps a failed unit from repair, other than busy crews: its delay, an empty shelf, crews that have not
# set out yet, or that it is never repaired.
Wait = Literal["delay", "part", "call-out", "never"]
Cause = Literal["failure", "shock", "beta"]
_WAITS: dict[int, Wait] = {DELAYED: "delay", WITHOUT_PART: "part", LOST: "never"}


@dataclass(frozen=True)
class Step:
    """A state on the way to an outage. The fields from `moves` on are those of a coupled model."""

    time: float  # since the first step; each stay counts with its mean length
    failed: Mapping[str, int]  # units down, by group
    repairing: Mapping[str, int]  # of those, the units that a crew is working on
    down: bool
    cut_off: tuple[str, ...] = ()  # the groups whose `depends_on` does not hold
    moves: int | None = None  # since all-up
    cause: tuple[Cause, str] | None = None  # of the last move, with its id, if that was a failure or a shock
    failed_starts: Mapping[str, int] = field(default_factory=dict)  # in the last move, by group
    waiting: Mapping[Wait, Mapping[str, int]] = field(default_factory=dict)  # units, by group
    orders: Mapping[str, int] = field(default_factory=dict)  # parts, by stock
    factors: Mapping[str, float] = field(default_factory=dict)  # on the groups' failure rates, unless 1
    called: tuple[str, ...] = ()  # the groups whose `standby_for` does not hold

    def looks_like(self, other: "Step") -> bool:
        """Whether the two show the same state, however and whenever each was reached."""
        shown = attrgetter("failed", "repairing", "waiting", "orders")
        return bool(shown(self) == shown(other))


def step_of(model: Model, system: System, time: float, down: bool) -> Step:
    failed = failed_units(model, system)
    counts = [failed.get(group.id, 0) for group in model.groups]
    lacking = (groups for needed, groups in model.dependency_order if not holds(needed, model, counts))
    cut_off = tuple(model.groups[at].id for groups in lacking for at in groups)
    if (coupled := system.coupled) is None:
        return Step(time, failed, _repairing(model, system), down, cut_off)
    tasks = coupled.tasks[: system.now["serving"]]
    units, ordered = tasks[tasks["stage"] != ON_ORDER], coupled.stocks["orders"].tolist()
    not_started = units[len(units) - coupled.now["failed_starts"] :]
    repairing, waiting = _sort_out(model, coupled, units)
    states = list(zip(model.groups, coupled.units, strict=True))
    return Step(
        time,
        failed,
        repairing,
        down,
        cut_off,
        moves=int(coupled.now["moves"]),
        cause=_cause(model, int(coupled.now["last_move"])),
        failed_starts=Counter(model.groups[at].id for at in not_started["owner"]),
        waiting=waiting,
        orders={stock.id: parts for stock, parts in zip(model.stocks, ordered, strict=True) if parts},
        factors={group.id: float(own["factor"]) for group, own in states if own["factor"] != 1},
        called=tuple(group.id for group, own in states if group.standby_for and own["in_service"]),
    )


def mean_stay(system: System) -> float:
    repairs = repair_rate(_as_python(system)) if system.coupled is None else system.coupled.now["repairs"]
    return float(1 / (system.now["failure_rate"] + repairs))


def _as_python(system: System) -> System:
    """The same state, with fields that plain Python can read as compiled code does.

    Outside a kernel, an inlined function such as `repair_rate` runs as plain Python.
    """
    tables: dict[str, Records] = {
        name: getattr(system, name).view(np.recarray) for name in ("groups", "modes", "levels")
    }
    rows: dict[str, Record] = {
        name: np.array(getattr(system, name)).view(np.recarray)[()] for name in ("rules", "now")
    }
    return system._replace(**tables, **rows)


def _repairing(model: Model, system: System) -> Mapping[str, int]:
    view = _as_python(system)
    repair_rate(view)  # which shares out the crews
    served = (job for job in range(view.now.serving) if job_rate(view, job) > 0)
    return Counter(model.groups[view.modes[view.jobs[job]].group].id for job in served)


def _sort_out(
    model: Model, coupled: Coupled, units: Records
) -> tuple[Mapping[str, int], Mapping[Wait, Mapping[str, int]]]:
    """The failed units that are being repaired, and those with a `Wait`. The rest wait for a busy crew."""
    repairing, waiting = Counter[str](), defaultdict[Wait, Counter[str]](Counter)
    in_hand = {int(task["owner"]) for task in units if task["rate"] > 0 and task["stage"] != DELAYED}
    for task in units:
        group, stage = int(task["owner"]), int(task["stage"])
        name = model.groups[group].id
        if stage in _WAITS:
            waiting[_WAITS[stage]][name] += 1
        elif stage in (QUEUED, JOINED) and not coupled.pools["is_out"][coupled.rows["pool"][group]]:
            waiting["call-out"][name] += 1
        elif task["rate"] > 0 or (stage == JOINED and group in in_hand):
            repairing[name] += 1
    return repairing, dict(waiting)


def _cause(model: Model, move: int) -> tuple[Cause, str] | None:
    if move < 0:
        return None
    if (shock := move - len(model.groups)) < 0:
        return "failure", model.groups[move].id
    group = events_of(model).shocks[shock].group
    return ("shock", model.common_causes[shock].id) if group is None else ("beta", model.groups[group].id)
