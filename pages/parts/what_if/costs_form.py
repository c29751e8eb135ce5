"""The form of the study of costs: what is the cheapest way to meet a target?"""

from dataclasses import dataclass, field

import streamlit as st

from engine.analysis.studies.catalogue import USUAL_EXTRA
from engine.analysis.studies.cheapest import CheapestDesign
from engine.analysis.studies.request import MOST_DESIGNS, USUAL_DESIGNS, StudyRequest
from engine.analysis.studies.resource_edits import enlarged
from engine.analysis.studies.resources import has_prices, holdings
from engine.model.document import Document
from engine.model.system import Model
from engine.store.recording import StudyRecording
from pages.parts.what_if.price_table import PriceTable
from pages.parts.what_if.target_form import TargetForm
from pages.shared.forms.limits import choose
from pages.shared.live_view import is_stale
from pages.shared.session.workspace import Workspace, current_workspace
from pages.shared.shell import link_to
from pages.shared.studies.base_form import StudyExample

_EXTRAS = {most: f"{most} of each" if most else "The usual" for most in (None, 1, 2, 3, 5, 10, 30, 100)}
_EXTRAS_TIP = f"Usually {USUAL_EXTRA} units or crews each, and as many parts as a stock is likely to need."
_DESIGNS = {most: f"{most:,}" for most in (20, 50, USUAL_DESIGNS, 500, MOST_DESIGNS)}


@dataclass
class CostsForm(TargetForm):
    kind = "costs"
    invitation = """<p>Give a price to each thing that you could buy more of, and type a target above.
    The study finds the cheapest set of extra units, crews and parts that meets it, and draws what other
    budgets would buy.</p><p>Where it can, it runs every cheaper design too. It says whether it did.</p>"""
    action = "Find it"
    for_any_model = False

    asked_for: bool = False  # by a visitor whose model has no prices yet
    most_extra: int | None = None
    most_designs: int = USUAL_DESIGNS
    prices: PriceTable = field(default_factory=PriceTable)
    precision: float | None = field(default=0.02, kw_only=True)

    def suits(self, model: Model) -> bool:
        return self.asked_for or has_prices(model) or bool(model.stocks or model.pools)

    def widgets(self, model: Model) -> None:
        workspace = current_workspace()
        if self.kind in workspace.studies:  # until then the table stands beside the invitation
            with st.popover("Prices", icon=":material/sell:"), st.container(width=440):
                self.prices.draw(workspace)
        self.target_widget(model)

    def more_widgets(self) -> None:
        self.most_extra = choose("Add at most", _EXTRAS, self.most_extra, self.key, help=_EXTRAS_TIP)
        self.most_designs = choose("Designs to run", _DESIGNS, self.most_designs, self.key)

    def introduce(self, model: Model) -> None:
        st.subheader("Prices")
        self.prices.draw(current_workspace())

    def examples(self) -> list[StudyExample]:
        story = "Its generators, UPS modules, feeds, crew and spare modules all have illustrative prices."
        form = CostsForm.aiming_at("99.9998%")
        return [StudyExample("A data centre's power chain", "data-centre", form, story)]

    def request(self, document: Document) -> StudyRequest:
        return self.request_with(document, most_extra=self.most_extra, most_designs=self.most_designs)

    def is_outdated(self, workspace: Workspace, request: StudyRequest) -> bool:
        """A change of price outdates it too, though that changes no run."""
        return is_stale(workspace, request.model) or holdings(workspace.model()) != holdings(request.model)

    def next_steps(self, workspace: Workspace, live: StudyRecording) -> None:
        study = live.work
        if not (isinstance(study, CheapestDesign) and study.finished and (chosen := study.chosen())):
            return
        if not is_stale(workspace, study.catalogue.model_of(chosen)):
            link_to("Model", "The model now has this design. Open it, or undo that there", ":material/edit:")
        elif not is_stale(workspace, study.model) and st.button(
            "Add these to the model", icon=":material/add:"
        ):
            workspace.edit_document(enlarged(workspace.document, study.catalogue.amounts(chosen)))
            st.rerun()
