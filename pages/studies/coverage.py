"""Do the intervals hold the true value as often as they say?"""

from dataclasses import dataclass, field

import streamlit as st

from engine.model.system import Model
from engine.results import Interval
from engine.studies.coverage import SHARE_CONFIDENCE, Coverage, Findings, Share, covers
from engine.studies.ratios import side_of
from engine.wording import exact_percent, number, percent, with_unit
from pages.shared.choices import choose, sampling_widgets
from pages.shared.live_chart import Chart
from pages.shared.traces import band
from pages.studies.form import Display, Form
from pages.studies.marks import BAD, COLOUR, Dot, dots_trace, rule
from pages.studies.markup import answer_html, no_answer_html

_SEEDS = {seeds: f"{seeds:,}" for seeds in (50, 100, 200, 500, 1000)}
_MOST_DRAWN = 100
_STEPS = 60
_VERDICTS = {
    0: "which agrees with the {} that they promise",
    1: "which is more than the {} that they promise: they are on the safe side",
    -1: "which is less than the {} that they promise",
}


@dataclass
class CoverageForm(Form[Coverage]):
    title = "Coverage"
    question = "Can the intervals be believed on this model?"
    invitation = """<p>A 90% interval should hold the true value nine times in ten. The study repeats one run
    with many seeds, stopping rule and all, and counts how often it does. This is the experiment in table 3 of
    Goyal et al.</p><p>The true value comes from the exact solver or, for a large model, from a run ten times
    as precise.</p>"""
    action = "Check"

    seeds: int = 200
    precision: float | None = field(default=0.05, kw_only=True)
    max_seconds: float | None = field(default=10, kw_only=True)

    def widgets(self, model: Model) -> None:
        self.scheme_widget()
        self.seeds = choose("Seeds", _SEEDS, self.seeds, self.key, width=100)

    def more(self) -> None:
        with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
            sampling_widgets(self)

    def study(self, model: Model) -> Coverage:
        return Coverage(model, self.each_run(model), self.seeds)

    def display(self, study: Coverage) -> Display:
        found = study.findings()
        if found is None or not found.runs:
            return Display(no_answer_html(study, "Finding the true value…"))
        truth = with_unit(number(found.truth.value, 6), study.settings.measure, study.model.time_unit)
        within = f", to ±{percent(found.truth.uncertainty)}" if found.truth.uncertainty else ""
        return Display(
            _answer(study, found),
            [_intervals_chart(found), _share_chart(study, found)],
            footnote=f"The true value is {truth}{within}, from {found.truth.source}.",
            method=[
                "Each run is the very one that its seed gives elsewhere, with the stopping rule and the "
                "trust checks. One that gives no interval counts as a miss.",
                "The interval on the share covered is Clopper and Pearson's. It and the one on the bias "
                f"are at {exact_percent(SHARE_CONFIDENCE)}, so sound intervals fall short by chance in "
                "about one study of 40.",
                "A run of nearly equal weights allows for one deviation that it has not seen. That makes a "
                "very short run cover more often than it promises.",
            ],
            height=330,
        )


def _ends(interval: Interval, form: str) -> str:
    return "" if interval.low is None else f"{interval.low:{form}} to {interval.high:{form}}"


def _answer(study: Coverage, found: Findings) -> str:
    share, promised = found.of_all.interval, study.settings.confidence
    side = side_of(share, promised) if study.finished else 0
    detail = f"{exact_percent(SHARE_CONFIDENCE)} interval {_ends(share, '.1%')}"
    if study.finished:
        detail += f", {_VERDICTS[side].format(exact_percent(promised))}"
    trusted, warnings = found.of_trusted, []
    if side < 0 and trusted.runs < found.of_all.runs and side_of(trusted.interval, promised) >= 0:
        warnings.append(
            "The trust checks catch it: heed their warnings, and run longer or try another scheme."
        )
    elif side < 0:
        warnings.append(
            "Take these intervals as too narrow. Ask for a finer precision, or try another scheme."
        )
    if not found.truth_is_sharp:
        warnings.append("The true value is itself too uncertain for these runs, which lowers the share.")
    bias = "–" if found.bias.estimate is None else f"{found.bias.estimate:+.2%}"
    beside = [
        ("Trusted runs", f"{trusted.runs:,}", f"{trusted.covered:,} of them cover"),
        ("Mean half-width", f"±{percent(found.mean_width)}" if found.mean_width else "–", "of the estimate"),
        ("Mean bias", bias, _ends(found.bias, "+.2%")),
    ]
    return answer_html(
        f"{share.estimate:.1%}",
        f"of {found.of_all.runs:,} intervals from {study.settings.scheme} hold the true value",
        detail,
        beside,
        warning=" ".join(warnings),
    )


def _intervals_chart(found: Findings) -> Chart:
    truth, runs = found.truth.value, found.runs[:_MOST_DRAWN]
    traces = []
    for covering, colour in ((True, COLOUR), (False, BAD)):
        dots = [
            Dot(place, run.interval, run.trusted, f"Seed {run.settings.seed}")
            for place, run in enumerate(runs, 1)
            if covers(run.interval, truth) == covering
        ]
        trace = dots_trace(dots, colour, scale=1 / truth, size=4)
        trace["error_y"]["width"] = 0
        traces.append(trace)
    upwards = {"tickformat": ".5~p", "title": {"text": "Of the true value"}}
    layout = {"xaxis": {"title": {"text": "Run"}, "showgrid": False}, "yaxis": upwards, **rule(upwards, 1)}
    return Chart(f"The first {len(runs)} intervals", traces, layout, "orange ones miss")


def _share_chart(study: Coverage, found: Findings) -> Chart:
    hits = [covers(run.interval, found.truth.value) for run in found.runs]
    places = sorted({*range(5, len(hits), max(study.seeds // _STEPS, 1)), len(hits)})
    shares = [Share(sum(hits[:runs]), runs).interval for runs in places]
    edges = [(at, share.low or 0.0, share.high or 1.0) for at, share in zip(places, shares, strict=True)]
    line = {
        "x": places,
        "y": [share.estimate for share in shares],
        "mode": "lines",
        "line": {"color": COLOUR},
    }
    promised = study.settings.confidence
    upwards = {"tickformat": ".0%", "range": [max(min(0.7, edges[-1][1] - 0.1), -0.02), 1.01]}
    layout = {"xaxis": {"title": {"text": "Runs"}, "range": [0, study.seeds]}, "yaxis": upwards}
    traces = [band(edges, COLOUR, 0.16), {**line, "hovertemplate": "%{y:.1%} of %{x}<extra></extra>"}]
    return Chart(
        "Share that holds it", traces, layout | rule(upwards, promised, "Promised"), "as runs come in"
    )
