"""Every service of the model, worst first."""

from html import escape

import streamlit as st

from engine.analysis.answer.answer_words import targets_sentence
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.service_answer import worst_first
from engine.model.services import service_title
from pages.parts.answer.answers_table import caution_about_the_best, offer_csv, show_answers
from pages.shared.session.workspace import Workspace

_LISTED = 100
_SEARCHED_FROM = 12


def show_services(workspace: Workspace, calculation: Calculation) -> None:
    answers = worst_first(calculation.answers())
    known = sum(answer.lead is not None for answer in answers)
    progress = f"{known:,} of {len(answers):,} have a figure so far. " * (known < len(answers))
    words = f"{progress}{targets_sentence(answers)} Click one to bring it into view."
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.html(f'<h3 class="rs-section">Services, worst first <small>{escape(words)}</small></h3>')
        if len(answers) > _SEARCHED_FROM:
            sought = st.text_input(
                "Find a service", placeholder="Find a service", label_visibility="collapsed", width=220
            )
            answers = [
                each for each in answers if sought.casefold() in service_title(each.service.id).casefold()
            ]
        offer_csv(calculation, "services")
    show_answers(answers[:_LISTED], calculation.model, "Service", workspace.choose_service, "services")
    if len(answers) > _LISTED:
        st.caption(f"These are the worst {_LISTED} of {len(answers):,}. The CSV file has them all.")
    elif not answers:
        st.caption("No service has that in its name.")
    caution_about_the_best(answers, calculation.model)
