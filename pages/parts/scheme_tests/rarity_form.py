"""The form of the rarity study: which schemes hold up as failures get rarer?"""

from dataclasses import dataclass, field
from typing import ClassVar

import streamlit as st

from engine.analysis.studies.request import PAPERS_RANGE, Multipliers, StudyRequest
from engine.model.document import Document
from engine.model.system import Model
from engine.model.units import parse_number
from pages.shared.forms.race_form import RaceEntry
from pages.shared.forms.race_widgets import line_up_widgets
from pages.shared.forms.refusals import reading
from pages.shared.studies.base_form import StudyExample, StudyForm

_BIASING = ("auto", "sfb", "bfb")
_MOST_POINTS = 12
_CPU_SECONDS = {0.5: "0.5 s", 1: "1 s", 2: "2 s", 5: "5 s", 20: "20 s", 60: "1 min"}
_TIP = (
    "Each failure rate is multiplied by ε to the power of its group's `order`, which is 1 unless you set it."
)


@dataclass
class RarityForm(StudyForm):
    kind = "rarity"
    invitation = """<p>The study multiplies every failure rate by a shrinking ε, and measures each scheme's
    <b>relative error of one sample</b>. The samples that a scheme needs go with its square.</p>
    <ul><li>If it <b>grows</b>, the scheme breaks down on very reliable systems.</li>
    <li>If it <b>stays flat</b>, the scheme has bounded relative error.</li>
    <li>If it <b>falls</b>, the error vanishes: the rarer, the easier.</li></ul>
    <p>A group with <code>order: 2</code> in the model file has its rate multiplied by ε².</p>"""
    action = "Run"
    offered: ClassVar = {"max_seconds": ("CPU time per run", _CPU_SECONDS)}

    entries: list[RaceEntry] = field(
        default_factory=lambda: [RaceEntry(name) for name in (*_BIASING, "blrc")]
    )
    measure: str = "gamma"
    precision: float | None = field(default=None, kw_only=True)
    max_seconds: float | None = field(default=1, kw_only=True)
    first: str = "1"
    last: str = "0.001"
    points: int = 4

    def widgets(self, model: Model) -> None:
        self.fit_to(model)
        self.first = st.text_input("ε from", self.first, key=f"first-{self.key}", help=_TIP, width=80)
        self.last = st.text_input("Down to", self.last, key=f"last-{self.key}", width=80)
        self.points = st.number_input(
            "Points", 2, _MOST_POINTS, self.points, key=f"points-{self.key}", width=64
        )

    def more(self) -> None:
        with st.popover("Schemes", icon=":material/tune:"):
            st.caption("auto and crude always take part, as the yardsticks.")
            line_up_widgets(self)

    def examples(self) -> list[StudyExample]:
        first, last = PAPERS_RANGE.first, PAPERS_RANGE.last
        entries = [RaceEntry("bfb"), RaceEntry("blrc"), RaceEntry("blrc", {"cycle_start": "auto"})]
        figure = RarityForm(entries, "unavailability", first=str(last), last=str(first), points=6)
        return [
            StudyExample(
                "Simple biasing fails",
                "simple-biasing-fails",
                RarityForm([RaceEntry(name) for name in _BIASING]),
                "In Nakayama's example 1, sfb hardly ever draws a way to fail that is a fifth of gamma.",
            ),
            StudyExample(
                "Simple biasing holds",
                "simple-biasing-holds",
                RarityForm([RaceEntry(name) for name in _BIASING]),
                "In Nakayama's example 2, the way to fail that sfb neglects is too rare to matter.",
            ),
            StudyExample(
                "Balanced likelihood ratios",
                "network21",
                figure,
                "The gain over crude is figure 2 of Alexopoulos and Shultes, at every other multiplier.",
            ),
        ]

    def request(self, document: Document) -> StudyRequest:
        with reading("range of ε"):
            multipliers = Multipliers(parse_number(self.first), parse_number(self.last), self.points)
        return self.request_with(document, multipliers=multipliers)
