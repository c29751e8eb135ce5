"""The numbers of whatever is selected, or the defaults while nothing is."""

from collections import Counter
from functools import partial

import streamlit as st

from engine.editing import structure
from engine.editing.drafts import (
    PartId,
    entries,
    free_name,
    in_effect,
    is_directed,
    is_group,
    parts,
    time_unit,
)
from engine.editing.services import add_service
from engine.editing.up_when import terminals, toggle_terminals
from engine.editing.values import KEYS_IN, overriding, shown, use_default_everywhere
from engine.model.document import Document
from engine.phrases import plural
from pages.parts.model.dependency_forms import (
    causes_of,
    common_cause_form,
    is_needed,
    needs_form,
    rate_factor_form,
    standby_form,
)
from pages.parts.model.failure_forms import modes_form, propagation_form
from pages.parts.model.field_labels import WORDS, notation_switch, read_back
from pages.parts.model.fields import binding, edit_button, text_field
from pages.parts.model.logistics_form import logistics_form
from pages.parts.model.session import EditorSession
from pages.parts.model.shared_forms import shared_forms
from pages.parts.model.subject import Subject
from pages.parts.model.tabs import PANEL_KEY, RULE_PANEL

_LOGISTICS_KEYS = ("repairable", "pool", "stock", "repair_delay", "repair_together")


def render_inspector(session: EditorSession) -> None:
    if selected := session.selected():
        _selection(session, selected)
    else:
        _defaults(session)


def _defaults(session: EditorSession) -> None:
    document, unit = session.document, time_unit(session.document)
    defaults = document.get("defaults") or {}
    st.markdown("**Every link and component**")
    st.caption("Select any in the diagram to set them apart.")
    notation_switch(session)
    subject = Subject.of_defaults(session)
    rows = (KEYS_IN[session.notation], ("count", "need"), ("down_probability", "type"))
    for pair in rows:
        subject.row(*pair)
    if sentence := read_back(in_effect(document, "links", {}), unit):
        st.caption(sentence)
    for key in (key for pair in rows for key in pair):
        if shown(defaults, key, unit) and (others := overriding(document, key)):
            note = f":orange[{WORDS[key].label}: {others:,} with their own value.] :primary[Use this for all]"
            reset = partial(use_default_everywhere, key=key)
            edit_button(session, f"override-{key}", f":small[{note}]", reset, type="tertiary")
    _folded_forms(subject)
    with st.container(horizontal=True):
        st.button(
            "Add a component",
            icon=":material/add:",
            help="A part outside the network, such as a power supply.",
            on_click=_add_component,
            args=(session,),
        )
        if entries(document, "components") and not any(
            part.section == "nodes" for part in session.derived(parts)
        ):
            edit_button(session, "first-node", "Draw a network", _add_first_node, icon=":material/hub:")
    shared_forms(session, "common_cause")


def _selection(session: EditorSession, selected: list[PartId]) -> None:
    known = session.derived(parts)
    only_nodes = all(part.section == "nodes" for part in selected)
    scope = f"selection{session.selection_number}"
    # A box drawn round some links catches their nodes too, and those should not start to fail.
    targets = [part for part in selected if only_nodes or is_group(part.section, known[part])]
    back = ":small[Rates of every link and component]"
    st.button(back, icon=":material/arrow_back:", type="tertiary", on_click=session.select, args=((),))
    if len(selected) == 1:
        label = f"{selected[0].section[:-1].capitalize()} name"
        text_field(session, f"{scope}-id", label, selected[0].id, partial(_rename, session, selected[0]))
    else:
        sections = Counter(part.section[:-1] for part in targets)
        st.markdown(f"**{' and '.join(plural(number, noun) for noun, number in sections.items())}**")
    if only_nodes and len(selected) > 1:
        st.button(
            "Make a service of these",
            icon=":material/add:",
            help="It is up while these nodes are connected, and can have a name and a target of its own.",
            on_click=_add_service,
            args=(session, [part.id for part in selected]),
        )
    if only_nodes and not _node_switches(session, scope, selected):
        return
    _numbers(Subject.of_parts(session, scope, targets), targets)


def _node_switches(session: EditorSession, scope: str, nodes: list[PartId]) -> bool:
    """Draw the Terminal and Can fail switches, and return whether Can fail is on."""
    ids, known = [part.id for part in nodes], session.derived(parts)
    marked = set(ids) <= set(terminals(session.document))
    st.toggle(
        "Terminal",
        marked,
        help="The system, or the service in view, is up while its terminals are connected.",
        **binding(session, f"{scope}-terminal", marked, lambda document, _: toggle_terminals(document, ids)),
    )
    fallible = any(is_group("nodes", known[part]) for part in nodes)
    key = f"{scope}-fallible-{fallible}"

    def switched() -> None:
        if fallible and not st.session_state[key]:
            session.commit(structure.make_infallible(session.document, nodes))

    explanation = "While a node is down, its links carry nothing."
    return st.toggle("Can fail", fallible, key=key, on_change=switched, help=explanation)


def _numbers(subject: Subject, targets: list[PartId]) -> None:
    session, document = subject.session, subject.session.document
    links = [part for part in targets if part.section == "links"]
    notation_switch(session)
    subject.row(*KEYS_IN[session.notation])
    subject.row("count", "need", *(["capacity"] if len(links) == len(targets) else []))
    sentences = {read_back(each, time_unit(document)) for each in subject.values}
    if len(sentences) == 1 and (sentence := sentences.pop()):
        st.caption(sentence)
    _folded_forms(subject)
    with st.expander("Failure modes", subject.has("modes"), type="compact"):
        modes_form(session, subject.scope, targets, subject.values)
    with st.expander("Down probability, type, cost", subject.has("down_probability", "cost"), type="compact"):
        subject.row("down_probability", "type")
        subject.row("cost", "order")
    with st.container(horizontal=True):
        if len(targets) == 1 and targets[0].section != "nodes":
            about = "Add a twin with the same numbers, needs, depot, stock and common causes."
            st.button(
                "Duplicate",
                icon=":material/content_copy:",
                type="tertiary",
                help=about,
                on_click=_duplicate,
                args=(session, targets[0]),
            )
        if links and is_directed(document):
            reverse = partial(structure.reverse_links, links=links)
            edit_button(session, "reverse", "Reverse direction", reverse, icon=":material/swap_horiz:")


def _folded_forms(subject: Subject) -> None:
    """The optional features, each open only where it is in use. The defaults show no others at all."""
    sections = (
        ("Standby", standby_form, subject.has("active", "standby_for", "start_failure")),
        ("Ducts and other needs", needs_form, subject.has("depends_on") or is_needed(subject)),
        (
            "Common causes, failures that spread",
            _failing_together,
            subject.has("beta") or _is_struck(subject),
        ),
        ("Storms and load sharing", rate_factor_form, subject.has("rate_factors")),
        ("Depot, spares, or no repair", logistics_form, subject.has(*_LOGISTICS_KEYS)),
    )
    for title, form, in_use in sections:
        if in_use or subject.chosen:
            with st.expander(title, in_use, type="compact"):
                form(subject)
    if subject.chosen is None and subject.has("cost"):
        subject.row("cost")


def _is_struck(subject: Subject) -> bool:
    return bool(subject.chosen and (causes_of(subject) or subject.has("propagates")))


def _failing_together(subject: Subject) -> None:
    common_cause_form(subject)
    if subject.chosen:
        propagation_form(subject.session, subject.scope, subject.chosen, subject.values)


def _duplicate(session: EditorSession, part: PartId) -> None:
    name = structure.copy_name(session.document, part)
    session.attempt(partial(structure.duplicate, part=part, name=name))
    session.select([PartId(part.section, name)])


def _rename(session: EditorSession, part: PartId, document: Document, name: str) -> Document:
    renamed = structure.rename(document, part, name)
    if session.selection == (part,):
        session.selection = (PartId(part.section, name.strip()),)
    return renamed


def _add_component(session: EditorSession) -> None:
    name = free_name("component", {part.id for part in parts(session.document)})
    session.commit(structure.add_component(session.document, name))
    session.select([PartId("components", name)])


def _add_service(session: EditorSession, nodes: list[str]) -> None:
    session.attempt(partial(add_service, nodes=nodes))
    if not session.last_refusal:
        session.select(())
        st.session_state[PANEL_KEY] = RULE_PANEL


def _add_first_node(document: Document) -> Document:
    return structure.add_node(document, "A", (0, 0))
