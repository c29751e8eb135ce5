"""The studies that the What if page offers."""

import streamlit as st

from engine.analysis.studies.kinds import KINDS
from pages.parts.what_if.costs_form import CostsForm
from pages.parts.what_if.designs_form import DesignsForm
from pages.parts.what_if.rates_form import RatesForm
from pages.parts.what_if.sizing_forms import CrewsForm, StockForm
from pages.parts.what_if.upgrades_form import UpgradesForm
from pages.shared.session.live_study import KIND_SWITCHES
from pages.shared.studies.study_forms import StudyForms


class WhatIfForms(StudyForms):
    offered = (RatesForm, CrewsForm, StockForm, UpgradesForm, CostsForm, DesignsForm)

    def offer_costs(self) -> None:
        """Draws the way from the ranking of upgrades to the study of costs, for a model with no prices."""
        title = KINDS["costs"].title
        if title not in self.titles():
            st.button(
                "Have prices? Find the cheapest way to meet a target",
                icon=":material/sell:",
                type="tertiary",
                on_click=self._open_costs,
            )

    def _open_costs(self) -> None:
        title, switch = KINDS["costs"].title, KIND_SWITCHES["What if"]
        self.forms[title] = CostsForm(asked_for=True)
        st.session_state[switch] = title
