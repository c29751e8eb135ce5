"""The form of the coverage study: do the intervals hold the true value as often as they say?"""

from dataclasses import dataclass, replace
from typing import ClassVar

import streamlit as st

from engine.analysis.studies.request import StudyRequest
from engine.model.document import Document
from engine.model.system import Model
from pages.shared.forms.limits import PRECISIONS, choose
from pages.shared.forms.race_form import RaceEntry
from pages.shared.forms.race_widgets import line_up_widgets
from pages.shared.studies.base_form import StudyExample, StudyForm

Lengths = tuple[int, ...]  # in samples

_SEEDS = {seeds: f"{seeds:,}" for seeds in (50, 100, 200, 500, 1000)}
_LENGTHS = (1000, 10_000, 100_000)
_ENDS: dict[float | Lengths, str] = {
    **{share: f"The rule: {words}" for share, words in PRECISIONS.items()},
    **{(samples,): f"{samples:,} samples" for samples in _LENGTHS},
    _LENGTHS: "All three lengths",
}


@dataclass
class CoverageForm(StudyForm):
    kind = "coverage"
    invitation = """<p>A 90% interval should hold the true value nine times in ten. The study repeats a run
    with many seeds, stopping rule and all, and counts how often it does.</p>
    <p>With several schemes at three lengths of run, it is the experiment in table 3 of Goyal et al.</p>
    <p>The true value comes from the exact solver or, for a large model, from a run ten times as
    precise.</p>"""
    action = "Check"
    columns = (2, 3)
    offered: ClassVar = {}

    seeds: int = 200
    end: float | Lengths = 0.02  # a precision to stop at, or fixed lengths

    def widgets(self, model: Model) -> None:
        self.fit_to(model)
        self.seeds = choose("Seeds", _SEEDS, self.seeds, self.key, width=100)
        self.end = choose("Runs end at", _ENDS, self.end, self.key, width=180)

    def more(self) -> None:
        with st.popover("Schemes", icon=":material/tune:"):
            line_up_widgets(self)
            self.time_limit_widget()

    def examples(self) -> list[StudyExample]:
        biased = [RaceEntry("bias2", {"ratio": "dis"}), RaceEntry("bias2", {"bias": 0.9, "bias2": 0.9})]
        form = CoverageForm([RaceEntry("crude"), *biased], seeds=100, end=_LENGTHS)
        story = (
            "These are the three methods in table 3 of Goyal et al. A short run of crude sees few failures."
        )
        return [StudyExample("Three methods at three lengths", "computer-balanced", form, story)]

    def request(self, document: Document) -> StudyRequest:
        request = self.request_with(document, seeds=self.seeds)
        schemes = dict.fromkeys(request.entrants)
        if isinstance(self.end, tuple):
            entrants = [replace(at, precision=None, samples=length) for at in schemes for length in self.end]
        else:
            entrants = [replace(at, precision=self.end) for at in schemes]
        return replace(request, entrants=tuple(entrants))
