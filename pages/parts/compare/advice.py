"""The adviser's panel: what to expect of each scheme, before any of them has run."""

from html import escape

import streamlit as st

from engine.analysis.adviser import words
from engine.analysis.adviser.advice import Advice, advice_on, derivative_checks
from engine.model.system import Model
from pages.shared.text import escape_markdown


def show_advice(model: Model) -> None:
    with st.spinner("Looking at the ways to fail…"):
        advice = advice_on(model)
    st.html(_panel(model, advice))
    if advice.orders is None:
        return
    details = st.expander("Reasons, and derivatives", type="compact", key="advice-open", on_change="rerun")
    if details.open:
        with details:
            st.markdown(_reasons(advice))
            st.caption("These are forecasts for long-run measures, with each scheme's default options.")
            st.markdown("**Simple failure biasing, for the derivative by each group's failure rate**")
            lines = words.derivatives_in_words(model, derivative_checks(model))
            st.markdown("\n".join(f"- {escape_markdown(line)}" for line in lines))


def _panel(model: Model, advice: Advice) -> str:
    grades = ""
    for grade, title in words.GRADES.items():
        if chips := "".join(
            f'<span title="{escape(outlook.reason)}">{name}</span>'
            for name, outlook in advice.outlooks.items()
            if outlook.grade == grade
        ):
            grades += f'<dt class="rs-{grade}">{title}</dt><dd class="rs-{grade}">{chips}</dd>'
    summary = (
        words.coupled_in_words(model)
        if advice.orders is None
        else words.balance_in_words(model, advice.orders)
    )
    if advice.orders:
        summary += f" {words.sfb_in_words(advice.outlooks['sfb'], advice.for_gamma)}"
    path = "".join(f"<li>{escape(step)}</li>" for step in words.path_in_words(model, advice.for_gamma))
    return (
        f'<section class="rs-advice"><h3>What to expect at these rates</h3><dl>{grades}</dl>'
        f"<p>{escape(summary)}</p><ol>{path}</ol></section>"
    )


def _reasons(advice: Advice) -> str:
    alike: dict[str, list[str]] = {}
    for name, outlook in advice.outlooks.items():
        alike.setdefault(outlook.reason, []).append(name)
    return "\n".join(f"- **{', '.join(names)}**: {escape_markdown(why)}" for why, names in alike.items())
