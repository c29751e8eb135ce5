"""The form of the rates study: what if a rate, or another of the model's numbers, were different?"""

from dataclasses import dataclass, field

import streamlit as st

from engine.analysis.studies.parameters import QUANTITIES, Swept, owners_of, sweepable
from engine.analysis.studies.request import MOST_POINTS, PAPERS_RANGE, Multipliers, StudyRequest, range_for
from engine.model.document import Document
from engine.model.system import Model
from engine.model.units import parse_number
from pages.parts.what_if.sizing_forms import pool_widget
from pages.shared.forms.limits import choose
from pages.shared.forms.refusals import reading
from pages.shared.studies.base_form import StudyExample, StudyForm

_USUAL = Multipliers(0.5, 2, 9)


@dataclass
class RatesForm(StudyForm):
    kind = "rates"
    invitation = """<p>Multiply the failure rate or the repair rate of some groups, or of all of them, over a
    range, and see what becomes of the downtime or of any other measure.</p>
    <p>A multiplier of 0.5 on a failure rate doubles the MTTF; 2 on a repair rate halves the MTTR.
    Today's value is always one of the points.</p>"""
    action = "Run"

    rate: Swept = "failure"
    groups: list[str] = field(default_factory=list)  # or common causes, or stocks
    pool: str | None = None  # whose threshold is varied
    first: str = "0.5"
    last: str = "2"
    points: int = _USUAL.points
    suggested: Multipliers = _USUAL  # what the range started from
    precision: float | None = field(default=0.02, kw_only=True)

    def widgets(self, model: Model) -> None:
        offered = sweepable(model)
        names = {each: QUANTITIES[each].name.capitalize() for each in offered}
        plain = set(offered) <= {"failure", "repair"}
        rate = self.rate if self.rate in offered else "failure"
        label, width = ("Multiply", 125) if plain else ("Vary", 190)
        self.rate = choose(label, names, rate, f"{self.key}-{'-'.join(offered)}", width=width)
        if self.rate == "start_at":
            self.pool = pool_widget(model, self.pool, self.key)
        else:
            self._owners_widget(model)
        self._start_from_range(model)
        sign, key = "" if self.rate == "start_at" else " ×", f"{self.key}-{self.suggested}"
        self.first = st.text_input(f"From{sign}", self.first, key=f"first-{key}", width=64)
        self.last = st.text_input(f"To{sign}", self.last, key=f"last-{key}", width=64)
        self.points = st.number_input(
            "Points", 2, MOST_POINTS, self.points, key=f"points-{self.key}", width=64
        )

    def _owners_widget(self, model: Model) -> None:
        names, owner = owners_of(model, self.rate), QUANTITIES[self.rate].owner
        kept = [name for name in self.groups if name in names]
        self.groups = st.multiselect(
            "Of", list(names), kept, key=f"Of-{owner}-{self.key}", placeholder=f"All {owner}s", width=170
        )

    def _start_from_range(self, model: Model) -> None:
        """Put a range that the parameter allows in the fields. What is typed stays until that changes."""
        suggested = range_for(model, self.rate, self.groups, _USUAL)
        if suggested != self.suggested:
            self.first, self.last, self.suggested = f"{suggested.first:g}", f"{suggested.last:g}", suggested

    def examples(self) -> list[StudyExample]:
        form = RatesForm(
            first=str(PAPERS_RANGE.first), last=str(PAPERS_RANGE.last), points=PAPERS_RANGE.points
        )
        story = "These are the eleven multipliers in table 4 of Alexopoulos and Shultes."
        return [StudyExample("Eleven multipliers on the 21-link network", "network21", form, story)]

    def request(self, document: Document) -> StudyRequest:
        with reading("range" if self.rate == "start_at" else "multipliers"):
            first, last = (parse_number(end.strip(" x×")) for end in (self.first, self.last))
            multipliers = Multipliers(first, last, self.points)
        owners = tuple(filter(None, [self.pool]) if self.rate == "start_at" else self.groups)
        return self.request_with(document, multipliers=multipliers, rate=self.rate, groups=owners)
