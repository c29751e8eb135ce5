"""The widgets that set up a race. Each writes its value into the `RaceForm`."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from engine.measures import CYCLE_MEASURES, MEASURES, SHORTFALL, TIMED_MEASURES, needs_long_run
from engine.model.conditions import Flow
from engine.model.features import features_in_words
from engine.model.system import Model
from engine.phrases import listed
from engine.reporting.pictures.colours import scheme_colours
from engine.schemes.registry import REFEREE, SCHEMES
from engine.settings import Settings
from pages.shared.forms.limits import choose, sampling_widgets, stopping_widgets
from pages.shared.forms.race_form import RaceEntry, RaceForm, time_method_entries
from pages.shared.text import escape_markdown

MAX_ENTRIES = 16

_NO_LONG_RUN = "Some parts of this model are never repaired, so it has no long-run measures and no gamma."
_TIMES = {
    "horizon": (
        "Horizon",
        "How long the mission lasts, such as `1 yr` or `64 h`. It starts with all units up.",
    ),
    "downtime": ("Downtime", "How much downtime the mission may have in all, such as `5 min`."),
}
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
    "time_method": (
        "Time method",
        "Plain draws each time as it comes. Forcing makes the first failure fall within the horizon. "
        "Conditioning draws no time for the stays with all units up, and works out their chance instead.",
        {"auto": "Automatic", "plain": "Plain", "forcing": "Forcing", "conditioning": "Conditioning"},
    ),
}


def goal_widgets(form: RaceForm, model: Model | None = None) -> None:
    """The widgets for what to estimate, and when to stop. A `model` with a flow adds the shortfall."""
    has_a_flow = model is not None and isinstance(model.up_when, Flow)
    offered = (*CYCLE_MEASURES, *[SHORTFALL] * has_a_flow, *TIMED_MEASURES)
    titles = {name: MEASURES[name].title for name in offered if form.has_long_run or not needs_long_run(name)}
    chosen = form.measure if form.measure in titles else next(iter(titles))
    key, tip = f"{form.key}-{has_a_flow}-{form.has_long_run}", None if form.has_long_run else _NO_LONG_RUN
    form.measure = choose("Estimate", titles, chosen, key, width=320, help=tip)
    for name in form.needs:
        label, tip = _TIMES[name]
        form.times[name] = st.text_input(
            label, form.times[name], key=f"{name}-{form.key}", help=tip, width=110
        )
    stopping_widgets(form)


def line_up_widgets(form: RaceForm) -> None:
    """The widgets for the schemes that race, and their options.

    This is not an `st.fragment`, whose rerun would swallow a click outside it that ends the typing in a
    field.
    """
    if form.needs:
        st.button(
            "Line up the three time methods",
            icon=":material/format_list_numbered:",
            help="sfb, bfb and bias2, each plain, with forcing and with conditioning, against crude, "
            "as in tables 4 and 5 of Goyal et al.",
            on_click=_line_up_time_methods,
            args=(form,),
        )
    for entry in form.racing:
        _entry_widgets(entry, form, remove=form.entries.remove if len(form.racing) > 1 else None)
    if form.couplings:
        st.caption(
            f"Only {listed(form.schemes)} take this model. The other schemes steer by a picture of the "
            f"system that has no place for {features_in_words(form.couplings)}."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            "Add a scheme",
            icon=":material/add:",
            on_click=_add_entry,
            args=(form,),
            disabled=len(form.entries) >= MAX_ENTRIES,
        )
        st.space("stretch")
        sampling_widgets(form)
    form.compile_ahead()


def _line_up_time_methods(form: RaceForm) -> None:
    form.entries = time_method_entries()


def _add_entry(form: RaceForm) -> None:
    racing = {entry.scheme for entry in form.entries}
    form.entries.append(RaceEntry(next((name for name in form.schemes if name not in racing), REFEREE)))


def _entry_widgets(entry: RaceEntry, form: RaceForm, remove: Callable[[RaceEntry], None] | None) -> None:
    titles = {name: f"{name} · {SCHEMES[name].title}" for name in form.schemes}
    with st.container(key=f"entry-{entry.key}", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            swatch = st.empty()
            entry.scheme = choose(
                "Scheme", titles, entry.scheme, entry.key, width="stretch", label_visibility="collapsed"
            )
            colour = scheme_colours([entry.scheme])[0]
            swatch.html(f'<i class="rs-swatch" style="background:{colour}"></i>', width="content")
            if remove:
                st.button(
                    "Remove", key=f"remove-{entry.key}", type="tertiary", on_click=remove, args=(entry,)
                )
        scheme = SCHEMES[entry.scheme]
        about = st.container()
        if options := form.options_of(entry):
            with st.expander("Options", type="compact"), st.container(horizontal=True):
                for name in options:
                    value = entry.options.get(name, getattr(Settings(), name))
                    entry.options[name] = _option_widget(name, value, entry.key)
        method = entry.options["time_method"] if "time_method" in options else "auto"
        chosen = "" if method == "auto" else f"**Time method: {method}.** "
        about.caption(chosen + escape_markdown(scheme.summary))


def _option_widget(name: str, value: Any, key: str) -> Any:
    if name in _SHARES:
        label, tip = _SHARES[name]
        return st.number_input(label, 0.01, 0.99, value, 0.05, key=f"{name}-{key}", help=tip, width=140)
    label, tip, choices = _CHOICES[name]
    return choose(label, choices, value, key, help=tip, width=150)
