"""What happens between two steps of a replay, in sentences. All of it is text, and none markup."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from engine.analysis.weak_points.steps import Step, Wait
from engine.model.system import Group, Model
from engine.phrases import listed, plural

_MOST_NAMED = 3


def _more(after: Mapping[str, int], before: Mapping[str, int]) -> Counter[str]:
    return Counter(after) - Counter(before)


def _parts(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else plural(len(names), "part")


class Change:
    """The difference between two neighbouring steps."""

    def __init__(self, model: Model, before: Step, after: Step) -> None:
        self._model, self._before, self._after = model, before, after
        self._lost = _more(_more(after.failed, before.failed), after.failed_starts)
        self._mended = _more(before.failed, after.failed)

    @property
    def is_for_the_better(self) -> bool:
        return not (self._lost or self._after.cause)

    def event(self) -> str:
        """The move itself, as a heading."""
        match self._after.cause:
            case "shock", name:
                toll = f"down {self._units(self._lost)}" if self._lost else "nothing down"
                return f"{name} strikes, and takes {toll}"
            case "beta", _:
                return f"A common cause takes down {self._units(self._lost)}"
            case "failure", name:
                return self._fails(self._group(name))
        if len(self._lost) > 1:
            return f"A common cause strikes {listed(self._lost)}"
        if self._lost:
            return self._fails(self._group(*self._lost))
        if self._mended:
            return self._is_repaired(self._group(*self._mended))
        if delivered := _more(self._before.orders, self._after.orders):
            return f"A part arrives for {listed(delivered)}"
        return f"The repair delay ends for {self._units(self._no_longer('delay'))}"

    def sequel(self) -> str:
        """Whatever else changes in the same instant."""
        return " ".join(
            [*self._spread(), *self._spares(), *self._rates(), *self._logistics(), *self._left_out()]
        )

    def _group(self, name: str) -> Group:
        return self._model.groups[self._model.index[name]]

    def _units(self, counts: Mapping[str, int]) -> str:
        """Such as `main and 2 units of pumps`."""
        return listed(
            name
            if self._group(name).count == 1
            else f"{'a unit' if units == 1 else plural(units, 'unit')} of {name}"
            for name, units in counts.items()
        )

    def _working(self, group: Group) -> str:
        return f"({group.count - self._after.failed.get(group.id, 0):,} of {group.count:,} working)"

    def _is_a_circumstance(self, group: Group) -> bool:
        """Whether the group does nothing but change others' rates, as calm weather does."""
        model = self._model
        matters = model.index[group.id] in model.groups_behind(model.up_when)
        return self._before.factors != self._after.factors and not matters

    def _fails(self, group: Group) -> str:
        if group.count > 1:
            return f"A unit of {group.id} fails {self._working(group)}"
        return f"{group.id} {'is gone' if self._is_a_circumstance(group) else 'fails'}"

    def _is_repaired(self, group: Group) -> str:
        if (units := self._mended[group.id]) > 1:
            return f"{units:,} units of {group.id} are repaired together {self._working(group)}"
        if group.count > 1:
            return f"A unit of {group.id} is repaired {self._working(group)}"
        return f"{group.id} {'is back' if self._is_a_circumstance(group) else 'is repaired'}"

    def _spread(self) -> Iterator[str]:
        before, after = self._before, self._after
        kind, name = after.cause or ("", "")
        if kind == "failure" and (victims := _more(self._lost, {name: 1})):
            yield f"It takes down {self._units(victims)}."
        if cut := [name for name in after.cut_off if name not in before.cut_off]:
            yield f"That cuts off {listed(cut)}."
        if back := [name for name in before.cut_off if name not in after.cut_off]:
            yield f"That no longer cuts off {listed(back)}."

    def _spares(self) -> Iterator[str]:
        before, after = self._before, self._after
        if called := [name for name in after.called if name not in before.called]:
            yield f"The call goes to {listed(called)}."
        for name, units in after.failed_starts.items():
            if units > 1:
                yield f"{units:,} units of {name} fail to start."
            else:
                yield f"{'A unit of ' * (self._group(name).count > 1)}{name} fails to start."
        if resting := [name for name in before.called if name not in after.called]:
            yield f"Back on standby: {listed(resting)}."

    def _rates(self) -> Iterator[str]:
        old, new, by_factor = self._before.factors, self._after.factors, defaultdict(list)
        for name in {**old, **new}:
            has_units = self._after.failed.get(name, 0) < self._group(name).count
            if old.get(name) != new.get(name) and has_units:
                by_factor[new.get(name, 1.0)].append(name)
        for factor, names in by_factor.items():
            size = {0.0: "now zero", 1.0: "back to normal"}.get(factor, f"now {factor:,g} times the usual")
            yield f"The failure rate of {_parts(names)} is {size}."

    def _left_out(self) -> Iterator[str]:
        if (events := (self._after.moves or 0) - (self._before.moves or 0) - 1) > 0:
            yield f"Before that, {plural(events, 'event')} left things as they were."

    def _newly(self, wait: Wait) -> Counter[str]:
        return _more(self._after.waiting.get(wait, {}), self._before.waiting.get(wait, {}))

    def _no_longer(self, wait: Wait) -> Counter[str]:
        return _more(self._before.waiting.get(wait, {}), self._after.waiting.get(wait, {}))

    def _logistics(self) -> Iterator[str]:
        before, after = self._before, self._after
        if units := self._newly("never"):
            yield f"Lost for good: {self._units(units)}."
        if units := self._newly("delay"):
            yield f"Repair is delayed for {self._units(units)}."
        for stock in self._model.stocks:
            if before.orders.get(stock.id, 0) < stock.size == after.orders.get(stock.id, 0):
                yield f"That takes the last part from {stock.id}."
        if units := self._newly("part"):
            empty = listed(dict.fromkeys(self._group(name).stock or "" for name in units))
            yield f"No part is left in {empty} for {self._units(units)}."
        if units := self._no_longer("part"):
            yield f"It goes to {self._units(units)}."
        if self._no_longer("call-out"):
            yield "The crews set out."
        if self._newly("call-out"):
            yield "The crews do not set out yet."
