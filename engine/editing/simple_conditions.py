"""The conditions that a short form can hold: all, any or so many units of some groups."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from engine.editing.rules import kind_of, list_key
from engine.editing.up_when import is_name, named_nodes
from engine.errors import InputError
from engine.model.schema import text, whole
from engine.phrases import listed, quoted, shortened

Quorum = Literal["all", "any", "at_least"]
_MOST_IN_WORDS = 8


class SimpleCondition(NamedTuple):
    names: Sequence[str] = ()
    quorum: Quorum = "all"
    units: object = 1  # that must work, under `at_least`

    @property
    def rule(self) -> Any:
        """The condition as a document has it, or None if it names nothing."""
        if not self.names:
            return None
        if self.quorum == "at_least":
            return {"at_least": self.units, "of": list(self.names)}
        return {self.quorum: list(self.names)} if self.names[1:] else self.names[0]


def as_simple(rule: Any) -> SimpleCondition | None:
    """The condition in its simple form, or None if that would lose any of it."""
    match rule:
        case None:
            return SimpleCondition()
        case {"all": list(names), **rest} if not rest and all(map(is_name, names)):
            return SimpleCondition([text(name) for name in names])
        case {"any": list(names), **rest} if not rest and all(map(is_name, names)):
            return SimpleCondition([text(name) for name in names], "any")
        case {"at_least": units, "of": list(names), **rest} if not rest and all(
            map(is_name, [units, *names])
        ):
            return SimpleCondition([text(name) for name in names], "at_least", units)
    return SimpleCondition([text(rule)]) if is_name(rule) else None


def units_needed(typed: str, units: int) -> int:
    """The number for an `at_least` over so many units. More would not hold even while all of them work."""
    if not 1 <= whole(typed) <= units:
        raise InputError(f"must be from 1 to {units:,}, the number of units")
    return whole(typed)


def requirements(rule: Any) -> list[Any]:
    """The conditions that must each hold for this one to: the members of an `all`, or else itself."""
    members = [] if rule is None else rule["all"] if kind_of(rule) == "all" else [rule]
    return [text(member) if is_name(member) else member for member in members]


def all_of(members: list[Any]) -> Any:
    """The shortest condition that requires all of these, or None if there are none."""
    return {"all": members} if members[1:] else next(iter(members), None)


def rule_in_words(rule: Any) -> str:
    """Any condition of a draft as a clause, such as `'a' is up and ('b' is up or 'c' is up)`."""
    match kind_of(rule):
        case "group":
            return f"{quoted([text(rule)])} is up"
        case "connected":
            return f"{quoted(named_nodes(rule))} are connected"
        case "all_connected":
            return "all nodes are connected"
        case "flow":
            ends = " to ".join(quoted([node]) for node in named_nodes(rule))
            return f"at least {rule['flow'].get('at_least')} flows from {ends}"
        case "at_least":
            counted = [quoted([text(each)]) if is_name(each) else _nested(each) for each in rule["of"]]
            return f"at least {rule.get('at_least')} work among {listed(counted, most=_MOST_IN_WORDS)}"
        case "all" | "any" as kind:
            clauses = map(_nested, rule[list_key(rule)])
            return listed(clauses, "and" if kind == "all" else "or", _MOST_IN_WORDS)
    return shortened(str(rule))


def _nested(rule: Any) -> str:
    return rule_in_words(rule) if is_name(rule) else f"({rule_in_words(rule)})"
