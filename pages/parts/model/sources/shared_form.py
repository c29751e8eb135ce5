"""The figures that a column of names cannot give: a pool's crews, a stock's size, a duct's own rates."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from engine.formats.importing.answers import EVERY, Answers
from engine.formats.importing.shared import FIGURES, NOUNS, Shared
from engine.phrases import sentence

_TITLES = {"pool": "Pools of crews", "stock": "Stocks of spare parts", "shared_risk": "Shared risks"}


def ask_shared(shared: Shared, answers: Answers, key: str) -> Answers:
    """Ask for each figure once for all, and by name for the exceptions. No field starts filled."""
    told: dict[str, dict[str, str]] = {}
    for role, names in shared.names.items():
        labels = {
            figure: sentence(FIGURES[figure].words).removesuffix(".")
            for figure in shared.open_figures
            if FIGURES[figure].of == role
        }
        if not labels:
            continue
        for box, (figure, label) in zip(st.columns(len(labels)), labels.items(), strict=True):
            typed = box.text_input(
                f"{label} {'of' if label.isupper() or figure == 'lead_time' else 'in'} each {NOUNS[role]}",
                placeholder=f"as in {FIGURES[figure].example}",
                key=f"{key}-{figure}-typed",
            )
            told[figure] = {EVERY: typed}
        if names[1:]:
            with st.expander(f"{_TITLES[role]} that differ"):
                # The table's edits are kept by row, so they hold only for these very names.
                edited = st.data_editor(
                    pd.DataFrame({"Name": names} | {label: [""] * len(names) for label in labels.values()}),
                    hide_index=True,
                    disabled=["Name"],
                    key=f"{key}-{role}-{hash((*names, *labels))}",
                )
            for figure, label in labels.items():
                told[figure] |= dict(zip(names, edited[label].fillna(""), strict=True))
    filled = {
        figure: {name: typed.strip() for name, typed in own.items() if typed.strip()}
        for figure, own in told.items()
    }
    return replace(answers, shared=filled)
