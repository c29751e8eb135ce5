"""The widgets that set up a race. Each writes its value into the plan."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from engine.measures import MEASURES
from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from pages.race.plan import Entry, Plan
from pages.shared.colours import scheme_colours
from pages.shared.live_race import compile_ahead
from pages.shared.text import escape_markdown
from pages.shared.wording import exact_percent

MAX_ENTRIES = 16
T = TypeVar("T")

_PRECISIONS = {share: f"±{exact_percent(share)}" for share in (0.1, 0.05, 0.02, 0.01, 0.005, 0.001, 0.0001)}
_TIME_LIMITS = {5: "5 s", 10: "10 s", 30: "30 s", 60: "1 min", 300: "5 min", 3600: "1 hour"}
_CONFIDENCES = {share: exact_percent(share) for share in (0.9, 0.95, 0.99)}

_SHARES = {
    "bias": ("Bias", "The chance given to a failure, wherever a repair could happen instead."),
    "bias2": ("Second bias", "The share of that chance given to the failures that the scheme favours."),
}
_CHOICES: dict[str, tuple[str, str, Mapping[Any, str]]] = {
    "allocation": (
        "Allocation",
        "How the chance of a failure is shared among the groups.",
        {"auto": "Automatic", "rate": "By rate", "units": "By units", "even": "Evenly"},
    ),
    "cycle_start": (
        "Cycles start at",
        "Starting with some units down suits a system that is seldom all up. "
        "Their number must be below the size of the smallest cut.",
        {0: "All up", "auto": "Automatic", **{down: f"{down} down" for down in range(1, 11)}},
    ),
    "ratio": (
        "Cycle length from",
        "Separate plain cycles (MSDIS) nearly always beat the biased cycles themselves (DIS).",
        {"msdis": "Plain cycles", "dis": "Same cycles"},
    ),
}


def goal_widgets(plan: Plan) -> None:
    """What to estimate, and when to stop."""
    titles = {name: measure.title for name, measure in MEASURES.items()}
    plan.measure = _choose("Estimate", titles, plan.measure, plan.key, width=320)
    plan.precision = _choose("Stop at", {**_PRECISIONS, None: "No target"}, plan.precision, plan.key)
    plan.max_seconds = _choose("Or after", {**_TIME_LIMITS, None: "No limit"}, plan.max_seconds, plan.key)


def line_up_widgets(plan: Plan) -> None:
    """Who races, and with which options. As a fragment, it would swallow a click that ends the typing."""
    for entry in plan.entries:
        _entry_widgets(entry, remove=plan.entries.remove if len(plan.entries) > 1 else None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            "Add a scheme",
            icon=":material/add:",
            on_click=_add_entry,
            args=(plan,),
            disabled=len(plan.entries) >= MAX_ENTRIES,
        )
        st.space("stretch")
        plan.confidence = _choose("Confidence", _CONFIDENCES, plan.confidence, plan.key)
        plan.seed = st.number_input("Seed", 0, 2**31, plan.seed, key=f"seed-{plan.key}", width=130)
    compile_ahead(*(entry.scheme for entry in plan.entries))


def _add_entry(plan: Plan) -> None:
    racing = {entry.scheme for entry in plan.entries}
    plan.entries.append(Entry(next((name for name in SCHEMES if name not in racing), "auto")))


def _entry_widgets(entry: Entry, remove: Callable[[Entry], None] | None) -> None:
    titles = {name: f"{name} · {scheme.title}" for name, scheme in SCHEMES.items()}
    with st.container(key=f"entry-{entry.key}", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            swatch = st.empty()
            entry.scheme = _choose(
                "Scheme", titles, entry.scheme, entry.key, width="stretch", label_visibility="collapsed"
            )
            colour = scheme_colours([entry.scheme])[0]
            swatch.html(f'<i class="rs-swatch" style="background:{colour}"></i>', width="content")
            if remove:
                st.button(
                    "Remove", key=f"remove-{entry.key}", type="tertiary", on_click=remove, args=(entry,)
                )
        scheme = SCHEMES[entry.scheme]
        st.caption(escape_markdown(scheme.summary))
        if scheme.options:
            with st.expander("Options", type="compact"), st.container(horizontal=True):
                for name in scheme.options:
                    value = entry.options.get(name, getattr(Settings(), name))
                    entry.options[name] = _option_widget(name, value, entry.key)


def _option_widget(name: str, value: Any, key: str) -> Any:
    if name in _SHARES:
        label, tip = _SHARES[name]
        return st.number_input(label, 0.01, 0.99, value, 0.05, key=f"{name}-{key}", help=tip, width=140)
    label, tip, choices = _CHOICES[name]
    return _choose(label, choices, value, key, help=tip, width=150)


def _choose(label: str, choices: Mapping[Any, str], value: T, key: str, **look: Any) -> T:
    # The widget holds the words, since it would show None as nothing chosen.
    by_words: dict[str, T] = {words: choice for choice, words in choices.items()}
    position = list(choices).index(value)
    words = st.selectbox(label, list(by_words), position, key=f"{label}-{key}", **{"width": 130, **look})
    return by_words[words]
