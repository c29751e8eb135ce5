"""A short form for the condition of a dependency. One that it cannot hold is shown in words, and kept."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import streamlit as st

from engine.editing.drafts import units_by_group
from engine.editing.simple_conditions import Quorum, SimpleCondition, as_simple, rule_in_words, units_needed
from engine.model.document import Document
from pages.parts.model.fields import Change, choice_field, choices_field, edit_button, text_field
from pages.parts.model.session import EditorSession
from pages.shared.text import escape_markdown


class ConditionWords(NamedTuple):
    label: str  # of the list of parts
    help: str
    question: str  # the label of the choice between `quorums`
    quorums: dict[Quorum, str]
    of_one: str  # in place of `all`, where the list has one part
    lead_in: str  # before a condition in words


_WHEN_DOWN: dict[Quorum, str] = {
    "all": "any of them is down",
    "any": "all of them are down",
    "at_least": "too few units work",
}
NEEDS = ConditionWords(
    "Needs",
    "A duct, a power feed or a shared-risk group. Without it, this counts as down, though it is not broken.",
    "It is of use while",
    {"all": "all of them are up", "any": "any of them is up", "at_least": "enough units work"},
    "that is up",
    "Of use only while",
)
STANDS_BY = ConditionWords(
    "Stands by for",
    "While those are up, every unit here is a spare. When they are lost, the active units are started.",
    "It starts when",
    _WHEN_DOWN,
    "that is down",
    "On standby while",
)
WHILE_DOWN = ConditionWords(
    "On the loss of",
    "The factor applies for as long as these are lost.",
    "That is, while",
    _WHEN_DOWN,
    "that is down",
    "The factor applies except while",
)


def condition_form(
    session: EditorSession,
    name: str,
    words: ConditionWords,
    rules: Sequence[Any],
    choices: Sequence[str],
    store: Change[Any],
) -> None:
    """Draw the form. `rules` has more than one item if the selected parts differ."""
    simple = SimpleCondition() if rules[1:] else as_simple(rules[0])
    if simple is None:
        st.markdown(f":small[{words.lead_in} {escape_markdown(rule_in_words(rules[0]))}.]")
        st.caption("This rule is more than the form can hold. It is kept, and can be changed under YAML.")
        _remove_button(session, name, "Remove this rule", store)
        return
    _simple_form(session, name, words, simple, choices, store)
    if rules[1:]:
        st.caption(":orange[The selected parts differ here. What you choose replaces what each of them has.]")
        _remove_button(session, name, "Clear it for all", store)


def _simple_form(
    session: EditorSession,
    name: str,
    words: ConditionWords,
    simple: SimpleCondition,
    choices: Sequence[str],
    store: Change[Any],
) -> None:
    def with_names(document: Document, names: list[str]) -> Document:
        return store(document, simple._replace(names=names).rule)

    def with_quorum(document: Document, quorum: Quorum) -> Document:
        return store(document, SimpleCondition(simple.names, quorum, units).rule)

    def with_units(document: Document, typed: str) -> Document:
        return store(document, simple._replace(units=units_needed(typed, units)).rule)

    choices_field(
        session,
        name,
        words.label,
        list(simple.names),
        choices,
        with_names,
        help=words.help,
        placeholder="nothing",
    )
    units = sum(session.derived(units_by_group).get(each, 1) for each in simple.names)
    if units < 2 and simple.quorum != "at_least":
        return
    quorums: dict[Quorum, str] = (
        words.quorums if simple.names[1:] else {"all": words.of_one, "at_least": words.quorums["at_least"]}
    )
    counted = simple.quorum == "at_least"
    columns = st.columns([3, 2] if counted else 1)
    with columns[0]:
        quorum: Quorum = simple.quorum if simple.quorum in quorums else "all"
        choice_field(
            session,
            f"{name}-quorum",
            words.question,
            quorum,
            list(quorums),
            with_quorum,
            format_func=quorums.get,
        )
    if counted:
        with columns[1]:
            label = "At least" if words is NEEDS else "Fewer than"
            text_field(session, f"{name}-units", label, str(simple.units), with_units)


def _remove_button(session: EditorSession, name: str, label: str, store: Change[Any]) -> None:
    edit_button(
        session,
        f"{name}-clear",
        label,
        lambda document: store(document, None),
        icon=":material/close:",
        type="tertiary",
    )
