"""Which groups bear on an answer, and which of their dependencies and repair logistics can take effect."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from engine.measures import STATIC
from engine.model.conditions import Condition
from engine.model.system import Group, Model, Pool

# The fields that this module decides on. `field_usage` finds out about the others by watching.
GROUP_FIELDS = frozenset(
    (
        *("beta", "rate_factors", "standby_for", "start_failure"),
        *("repairable", "pool", "repair_together", "stock", "repair_delay"),
    )
)
MODEL_FIELDS = frozenset(
    ("crews", "discipline", "start_at", "pools", "stocks", "common_causes", "fails_while_down")
)
_UNTIL_DOWN = ("mttf", "gamma", "unreliability")


class Bearing:
    """What one measure of a model rests on: the `conditions` that are tested, and the `groups` by position.

    Those are the groups behind the up condition and, through time, any that can change how one of them fails
    or is repaired: by a propagation, a rate factor, standby, or a claim on the same crews or parts.
    """

    def __init__(self, model: Model, measure: str) -> None:
        self._model, self._measure, self._timed = model, measure, measure != STATIC
        self.conditions: set[Condition] = set()
        self.groups: set[int] = set()
        self._claims: set[object] = set()
        found = self._behind(model.up_when)
        if self._timed:
            found |= {at for at, group in enumerate(model.groups) if group.propagates}
        if measure == "gamma":  # any failure starts a cycle, and keeps it from ending
            found |= model.failing
        while fresh := found - self.groups:
            self.groups |= fresh
            found = {other for at in fresh for other in self._influences(at)} if self._timed else set()

    def queue_of(self, group: Group) -> Pool | None:
        """The group's pool, if a unit can find all of its crews busy."""
        return self._short_pools.get(group.pool) if group.repairable else None

    def group_fields(self, at: int) -> set[str]:
        """The group's `GROUP_FIELDS` that are in use, and any others that are so only through those."""
        if not (self._timed and at in self.groups):
            return set()
        group, goes_down = self._model.groups[at], at in self._model.failing
        fails = bool(group.failure_rate)
        in_use = {
            "beta": fails and (group.count > 1 or group.propagates),
            "rate_factors": fails,
            "standby_for": fails or group.start_failure,
            "standby_factor": fails and group.standby_for,
            "start_failure": group.standby_for or (goes_down and group.active < group.count),
            "active": goes_down and group.may_fail_to_start,
            "repair_together": goes_down and group.count > 1,
            **dict.fromkeys(("repairable", "pool", "stock", "repair_delay"), goes_down),
        }
        return {field for field, is_used in in_use.items() if is_used}

    def entries(self) -> set[tuple[str, str | None]]:
        """The pools, stocks and common causes in use, and the pools whose discipline is: each as the field of
        the model, or "discipline", with its id. The model's own crews have the id None.
        """
        if not self._timed:
            return set()
        model = self._model
        mended = [model.groups[at] for at in self.groups & model.failing if model.groups[at].repairable]
        names = {model.groups[at].id for at in self.groups}
        return {
            *(("pools", group.pool) for group in mended),
            *(("discipline", group.pool) for group in mended if self.queue_of(group)),
            *(("stocks", group.stock) for group in mended if group.stock),
            *(("common_causes", c.id) for c in model.common_causes if not names.isdisjoint(c.strikes)),
        }

    def model_fields(self) -> set[str]:
        """The `MODEL_FIELDS` that are in use."""
        entries = self.entries()
        in_use = {field for field, name in entries if name is not None and field != "discipline"}
        if ("pools", None) in entries:
            in_use |= {"crews", "start_at"}
        if ("discipline", None) in entries:
            in_use.add("discipline")
        if self._timed and self._measure not in _UNTIL_DOWN:
            in_use.add("fails_while_down")
        return in_use

    def _behind(self, condition: Condition) -> set[int]:
        """The groups behind a condition that is new here, which from now on counts as tested."""
        if condition in self.conditions:
            return set()
        behind = self._model.groups_behind(condition)
        self.conditions.add(condition)
        self.conditions.update(filter(None, (self._model.groups[at].depends_on for at in behind)))
        return behind

    def _influences(self, at: int) -> Iterator[int]:
        group = self._model.groups[at]
        for entry in group.rate_factors if group.failure_rate else ():
            yield from self._behind(entry.while_down)
        if group.standby_for and (group.failure_rate or group.start_failure):
            yield from self._behind(group.standby_for)
        for claim in self._claims_of(group):
            if claim not in self._claims:
                self._claims.add(claim)
                yield from self._claimants[claim]

    def _claims_of(self, group: Group) -> Iterator[object]:
        """What the group shares with others in such a way that their failures change its repairs."""
        if group.stock:
            yield "stock", group.stock
        if self.queue_of(group) or (group.repairable and group.pool in self._deferring):
            yield "pool", group.pool

    @cached_property
    def _claimants(self) -> dict[object, list[int]]:
        claimants = defaultdict(list)
        for at, group in enumerate(self._model.groups):
            for claim in self._claims_of(group):
                claimants[claim].append(at)
        return claimants

    @cached_property
    def _deferring(self) -> set[str | None]:
        return {pool.id for pool in self._model.crew_pools if pool.start_at > 1}

    @cached_property
    def _short_pools(self) -> dict[str | None, Pool]:
        jobs = defaultdict[str | None, int](int)
        for group in self._model.groups:
            if group.repairable:
                jobs[group.pool] += 1 if group.repair_together else group.count
        return {pool.id: pool for pool in self._model.crew_pools if pool.crews and pool.crews < jobs[pool.id]}
