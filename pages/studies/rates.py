"""What if a rate were different?"""

from dataclasses import dataclass, field

import streamlit as st

from engine.model.system import Model, Rate
from engine.model.units import HOURS, parse_number
from engine.phrases import some
from engine.studies.ratios import more_is_better, side_of
from engine.studies.sweep import MOST_POINTS, PAPERS_RANGE, Sweep, SweepPoint, spaced
from engine.wording import duration
from pages.shared.choices import choose
from pages.shared.live_chart import Chart
from pages.shared.refusals import reading
from pages.shared.text import escape_plotly
from pages.shared.traces import stretches
from pages.studies.form import Display, Example, Form
from pages.studies.marks import COLOUR, Dot, dots_trace, log_range, rule
from pages.studies.markup import answer_html, line_for, no_answer_html, table_html, untrusted_warning
from pages.studies.terms import Terms, change, doubt

_MOST_TICKS = 9
_NAMED = 2


@dataclass
class RatesForm(Form[Sweep]):
    title = "Rates"
    question = "What if things failed less often, or were mended faster?"
    invitation = """<p>Multiply the failure rate or the repair rate of some groups, or of all of them, over a
    range, and see what becomes of the downtime or of any other measure.</p>
    <p>A multiplier of 0.5 on a failure rate doubles the MTTF; 2 on a repair rate halves the MTTR.
    Today's value is always one of the points.</p>"""
    action = "Run"

    rate: Rate = "failure"
    groups: list[str] = field(default_factory=list)
    first: str = "0.5"
    last: str = "2"
    points: int = 9
    precision: float | None = field(default=0.02, kw_only=True)

    def widgets(self, model: Model) -> None:
        rates = {"failure": "Failure rate", "repair": "Repair rate"}
        self.rate = choose("Multiply", rates, self.rate, self.key, width=125)
        self.groups = self.groups_widget("Of", model, self.groups, "All groups", width=170)
        self.first = st.text_input("From ×", self.first, key=f"first-{self.key}", width=64)
        self.last = st.text_input("To ×", self.last, key=f"last-{self.key}", width=64)
        self.points = st.number_input(
            "Points", 2, MOST_POINTS, self.points, key=f"points-{self.key}", width=64
        )

    def examples(self) -> list[Example]:
        first, last, points = PAPERS_RANGE
        form = RatesForm(first=str(first), last=str(last), points=points)
        story = "These are the eleven multipliers in table 4 of Alexopoulos and Shultes."
        return [Example("Eleven multipliers on the 21-link network", "network21", form, story)]

    def study(self, model: Model) -> Sweep:
        with reading("multipliers"):
            ends = (parse_number(end.strip(" x×")) for end in (self.first, self.last))
            factors = spaced(next(ends), next(ends), self.points)
        return Sweep(model, self.each_run(model), factors, self.rate, self.groups)

    def display(self, study: Sweep) -> Display:
        terms, points = Terms(study.settings, study.model.time_unit), study.points()
        mean_time = ["MTTF" if study.rate == "failure" else "MTTR"] if study.rate_at(1) else []
        lines = [
            line_for(
                study,
                point.outcome,
                [
                    f"{point.factor:g}×",
                    *_mean_time(study, point.factor),
                    (terms.figure(point.outcome.interval), doubt(point.outcome.interval)),
                    "today" if point.factor == 1 else change(point.ratio),
                ],
                marked=point.factor == 1,
            )
            for point in points
        ]
        return Display(
            _answer(study, points, terms),
            [_chart(study, points, terms)],
            table_html(["Multiplier", *mean_time, terms.heading, "Against today"], lines),
            method=[
                "Each point is a run of its own, so neighbours agree only within their intervals.",
                "The interval on a change is Fieller's, and allows for the doubt in today's value too.",
            ],
        )


def _subject(study: Sweep) -> str:
    if not study.groups:
        return f"all {study.rate} rates"
    return f"the {study.rate} rate of {some(study.groups, _NAMED)}"


def _mean_time(study: Sweep, factor: float) -> list[str]:
    rate = study.rate_at(factor)
    return [duration(HOURS[study.model.time_unit] / rate, 0.01)] if rate else []


def _answer(study: Sweep, points: list[SweepPoint], terms: Terms) -> str:
    """Leads with the better end of the range."""
    ends = [point for point in points[:1] + points[-1:] if point.ratio.estimate]
    if not ends:
        return no_answer_html(study)
    sign = 1 if more_is_better(study.settings.measure) else -1
    lead = max(ends, key=lambda point: (point.ratio_trusted, sign * (point.ratio.estimate or 0)))
    step, span = change(lead.ratio)
    beside = [
        (
            "Today" if point.factor == 1 else f"At {point.factor:g}×",
            terms.with_doubt(point.outcome.interval),
            terms.words if point.outcome.trusted else "not trusted",
        )
        for point in points
        if point.factor == 1 or point in ends
    ]
    unclear = lead.ratio_trusted and study.finished and not side_of(lead.ratio, 1)
    return answer_html(
        "No clear change" if unclear else step,
        f"{'in ' * unclear}{terms.noun} with {_subject(study)} at {lead.factor:g}×",
        f"Interval: {span}",
        beside,
        warning=untrusted_warning(study),
        believed=lead.ratio_trusted,
    )


def _chart(study: Sweep, points: list[SweepPoint], terms: Terms) -> Chart:
    dots = [
        Dot(
            p.factor,
            p.outcome.interval,
            p.outcome.trusted,
            f"{p.factor:g}×: {terms.with_doubt(p.outcome.interval)}",
        )
        for p in points
        if p.outcome.interval.estimate
    ]
    values = [dot.interval.estimate or 0 for dot in dots]
    ticks = study.factors[:: -(-len(study.factors) // _MOST_TICKS)]
    across = {
        **log_range(study.factors),
        "tickvals": ticks,
        "ticktext": [f"{tick:.3g}×" for tick in ticks],
        "title": {"text": f"Multiplier on {escape_plotly(_subject(study))}"},
    }
    heights = [terms.height(value) for value in values]
    lines = stretches([dot.at for dot in dots], heights, [dot.believed for dot in dots], COLOUR)
    return Chart(
        terms.heading,
        [*({**line, "hoverinfo": "skip"} for line in lines), dots_trace(dots, COLOUR, scale=terms.height(1))],
        {"xaxis": across, "yaxis": terms.axis(values), **rule(across, 1, "Today", upright=True)},
        "bars are intervals, often too short to see",
    )
