"""Forms for how parts fail together: standby, ducts, common causes, storms and load sharing."""

from enum import Enum
from functools import partial
from typing import Any, Literal

import streamlit as st

from engine.editing import dependencies
from engine.editing.drafts import Entry, PartId, groups, time_unit
from engine.editing.rules import named_groups
from engine.editing.shared_edits import free_shared_name, repair_from_outside, set_causes, waits_for_crews
from engine.editing.shared_entries import SharedId, members
from engine.editing.up_when import is_name
from engine.model.document import Document
from engine.model.schema import text
from engine.model.units import parse_number
from engine.phrases import quoted
from pages.parts.model.condition_form import NEEDS, STANDS_BY, WHILE_DOWN, condition_form
from pages.parts.model.field_labels import WORDS
from pages.parts.model.fields import choice_field, choices_field, edit_button, text_field
from pages.parts.model.shared_forms import shared_form
from pages.parts.model.subject import Subject
from pages.shared.text import escape_markdown

_ADD: dict[str, Any] = {"icon": ":material/add:", "type": "tertiary"}


class _Duct(Enum):
    NEW = "A new duct"


def standby_form(subject: Subject) -> None:
    session, rules = subject.session, subject.settings("standby_for")
    store = partial(_set_condition, subject, "standby_for")
    condition_form(session, f"{subject.scope}-standby", STANDS_BY, rules, subject.others(), store)
    subject.row("active", "standby_factor")
    subject.row("start_failure")
    if subject.has("start_failure") and not subject.has("standby_for", "active"):
        st.caption(":orange[No unit is a spare yet. Say what this stands by for, or how many are active.]")
    named = set(named_groups(rules[0]))
    if queued := [
        p for p in session.derived(groups) if p.id in named and waits_for_crews(session.document, p)
    ]:
        names = escape_markdown(quoted(part.id for part in queued))
        st.caption(f"Your crews also repair {names}. A public utility would come back without them.")
        outside = partial(repair_from_outside, chosen=queued)
        edit_button(session, "outside", "It takes none of our crews", outside, type="tertiary")


def needs_form(subject: Subject) -> None:
    session, others = subject.session, subject.others()
    ducts = session.derived(dependencies.dependents)
    if subject.chosen and (subject.chosen[1:] or subject.chosen[0].section == "links"):
        components = [part.id for part in session.derived(groups) if part.section == "components"]
        offered = sorted(set(components) - set(subject.ids), key=lambda name: (name not in ducts, name))
        choice_field(
            session,
            f"{subject.scope}-duct",
            "Put in a duct",
            None,
            [_Duct.NEW, *offered],
            partial(_put_in_duct, subject),
            format_func=lambda option: option.value if option is _Duct.NEW else option,
            placeholder="a new one, or one that you have",
            help="A duct, or any shared risk, is a component. While it is down, so is all that is in it.",
        )
    store = partial(_set_condition, subject, "depends_on")
    condition_form(session, f"{subject.scope}-needs", NEEDS, subject.settings("depends_on"), others, store)
    if (
        subject.chosen
        and not subject.chosen[1:]
        and (subject.chosen[0].section != "links" or is_needed(subject))
    ):
        (name,) = subject.ids
        choices_field(
            session,
            f"{subject.scope}-needed-by",
            "Takes down with it",
            ducts.get(name, []),
            others,
            lambda document, chosen: dependencies.set_dependents(document, name, chosen),
            help="The parts that cannot do without it, such as the links in a duct.",
            placeholder="nothing",
        )


def is_needed(subject: Subject) -> bool:
    return not subject.session.derived(dependencies.dependents).keys().isdisjoint(subject.ids)


def causes_of(subject: Subject) -> dict[str, bool]:
    """The common causes that strike any of the parts, and whether each strikes all of them."""
    ids, strikes = set(subject.ids), members(subject.session.document, "common_cause")
    return {name: ids <= set(struck) for name, struck in strikes.items() if not ids.isdisjoint(struck)}


def common_cause_form(subject: Subject) -> None:
    subject.row("beta")
    if subject.chosen is None:
        return
    session, striking = subject.session, causes_of(subject)
    common = [name for name, strikes_all in striking.items() if strikes_all]

    def strike(document: Document, names: list[str]) -> Document:
        return set_causes(document, subject.ids, common, names)

    def add(document: Document) -> Document:
        return strike(document, [*common, free_shared_name(document, "common_cause")])

    if known := list(members(session.document, "common_cause")):
        choices_field(
            session, f"{subject.scope}-causes", "Struck by", common, known, strike, placeholder="nothing"
        )
    if partly := [name for name in striking if name not in common]:
        st.caption(f"Only some of these parts are struck by {escape_markdown(quoted(partly))}.")
    for name in common:
        shared_form(session, SharedId("common_cause", name))
    about = "A shock, such as a surge or a flood, that takes down several units at once."
    edit_button(session, "add-cause", "Add a common cause", add, help=about, **_ADD)


def rate_factor_form(subject: Subject) -> None:
    session, chosen = subject.session, subject.chosen
    first, *others = (each.get("rate_factors") or [] for each in subject.values)
    common = [factor for factor in first if all(factor in other for other in others)]
    for position, factor in enumerate(common):
        with st.container(border=True):
            _rate_factor(subject, f"{subject.scope}-factor{position}", factor)
    if any(len(each) > len(common) for each in (first, *others)):
        st.caption("Some of these parts have further factors. Select fewer to see those.")
    with st.container(horizontal=True):
        about = "A spell of bad weather, during which these fail more often. It takes none of your crews."
        storm = partial(dependencies.add_storm, chosen=chosen)
        edit_button(session, "add-storm", "Add a storm", storm, help=about, **_ADD)
        if chosen:
            about = "When one unit fails, the others carry its load. Press again for the loss of the next."
            share = partial(dependencies.share_load, chosen=chosen)
            edit_button(session, "share-load", "Share the load", share, help=about, **_ADD)
    prompt = "Add a storm or part that changes its rate"
    choice_field(
        session,
        f"{subject.scope}-new-factor",
        prompt,
        None,
        subject.others(),
        lambda document, name: dependencies.add_rate_factor(document, chosen, name),
        placeholder=prompt,
        label_visibility="collapsed",
    )


def _rate_factor(subject: Subject, name: str, factor: Entry) -> None:
    session, rule = subject.session, factor["while_down"]

    def store(document: Document, new: Entry | None) -> Document:
        return dependencies.replace_rate_factor(document, subject.chosen, factor, new)

    def with_rule(document: Document, new: Any) -> Document:
        return store(document, None if new is None else factor | {"while_down": new})

    def with_factor(document: Document, typed: str) -> Document:
        return store(document, factor | {"factor": dependencies.checked_factor(typed)})

    if is_name(rule) and dependencies.is_weather(session.document, text(rule)):
        st.markdown(f":small[**In a storm** :gray[· while {escape_markdown(quoted([text(rule)]))} is down]]")
        weather = Subject.of_parts(session, name, [PartId("components", text(rule))])
        unit, (every, lasts) = time_unit(session.document), st.columns(2)
        with every:
            weather.field("mtbf", f"Calm for ({unit})", "The mean time from one storm's end to the next.")
        with lasts:
            weather.field("mttr", f"Storm lasts ({unit})", "How long one lasts, on average.")
    else:
        condition_form(session, name, WHILE_DOWN, [rule], [*subject.ids, *subject.others()], with_rule)
    amount, remove = st.columns([6, 1], vertical_alignment="bottom")
    with amount:
        words = WORDS["factor"]
        text_field(
            session, f"{name}-factor", words.label, str(factor["factor"]), with_factor, help=words.help
        )
    with remove:
        drop = partial(store, new=None)
        edit_button(
            session, f"{name}-remove", "", drop, icon=":material/close:", help="Remove", type="tertiary"
        )
    if parse_number(factor["factor"]) == 1:
        st.caption(":orange[A factor of 1 changes nothing yet.]")


def _set_condition(
    subject: Subject, key: Literal["depends_on", "standby_for"], document: Document, rule: Any
) -> Document:
    return dependencies.set_condition(document, subject.chosen, key, rule)


def _put_in_duct(subject: Subject, document: Document, option: str | _Duct) -> Document:
    """A new duct is selected at once, so that its rates can be typed next."""
    name = option if isinstance(option, str) else dependencies.free_duct_name(document)
    edited = dependencies.put_in_duct(document, subject.chosen or (), name)
    if option is _Duct.NEW:
        subject.session.select([PartId("components", name)])
    return edited
