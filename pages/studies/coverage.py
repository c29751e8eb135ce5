"""Do the intervals hold the true value as often as they say?"""

from dataclasses import dataclass, replace
from typing import ClassVar

import streamlit as st

from engine.model.system import Model
from engine.phrases import shortened, some
from engine.results import Interval
from engine.runs.race import labels_of
from engine.settings import Settings
from engine.studies.coverage import SHARE_CONFIDENCE, Coverage, Findings
from engine.studies.ratios import side_of
from engine.wording import exact_percent, percent, rounded, with_unit
from pages.race.form import line_up_widgets
from pages.race.plan import Entry
from pages.shared.choices import PRECISIONS, choose
from pages.studies.coverage_charts import entrants_chart, intervals_chart, share_chart
from pages.studies.form import Display, Example, Form
from pages.studies.markup import Cell, Line, answer_html, no_answer_html, table_html
from pages.studies.terms import percent_decimals

Lengths = tuple[int, ...]  # in samples

_SEEDS = {seeds: f"{seeds:,}" for seeds in (50, 100, 200, 500, 1000)}
_LENGTHS = (1000, 10_000, 100_000)
_ENDS: dict[float | Lengths, str] = {
    **{share: f"The rule: {words}" for share, words in PRECISIONS.items()},
    **{(samples,): f"{samples:,} samples" for samples in _LENGTHS},
    _LENGTHS: "All three lengths",
}
_AS_GOOD_AS_EXACT = 1e-5
_VERDICTS = {
    0: "which agrees with the {} that they promise",
    1: "which is more than the {} that they promise: they are on the safe side",
    -1: "which is less than the {} that they promise",
}
_BADGES = {0: ("as promised", "good"), 1: ("on the safe side", "good"), -1: ("falls short", "bad")}
_BLUNT_TRUTH = "The true value is itself too uncertain for these runs, which lowers the share."
_METHOD = (
    "Each run is the very one that its seed gives elsewhere, with the stopping rule and the trust checks. "
    "One that gives no interval counts as a miss. One that meets no failure counts as zero in the bias, "
    "or is left out of it if the measure is a mean time.",
    "The interval on a share is Clopper and Pearson's. It and the one on the bias are at "
    f"{exact_percent(SHARE_CONFIDENCE)}, so sound intervals fall short by chance about one time in 40.",
    "A run of nearly equal weights allows for one deviation that it has not seen. That makes a very short "
    "run cover more often than it promises.",
)


@dataclass
class CoverageForm(Form[Coverage]):
    title = "Coverage"
    question = "Can the intervals be believed on this model?"
    invitation = """<p>A 90% interval should hold the true value nine times in ten. The study repeats a run
    with many seeds, stopping rule and all, and counts how often it does.</p>
    <p>With several schemes at three lengths of run, it is the experiment in table 3 of Goyal et al.</p>
    <p>The true value comes from the exact solver or, for a large model, from a run ten times as
    precise.</p>"""
    action = "Check"
    offered: ClassVar = {}

    seeds: int = 200
    end: float | Lengths = 0.02  # a precision to stop at, or fixed lengths

    def widgets(self, model: Model) -> None:
        self.seeds = choose("Seeds", _SEEDS, self.seeds, self.key, width=100)
        self.end = choose("Runs end at", _ENDS, self.end, self.key, width=180)

    def more(self) -> None:
        with st.popover("Schemes", icon=":material/tune:"):
            line_up_widgets(self)
            self.time_limit_widget()

    def examples(self) -> list[Example]:
        biased = [Entry("bias2", {"ratio": "dis"}), Entry("bias2", {"bias": 0.9, "bias2": 0.9})]
        form = CoverageForm([Entry("crude"), *biased], seeds=100, end=_LENGTHS)
        story = (
            "These are the three methods in table 3 of Goyal et al. A short run of crude sees few failures."
        )
        return [Example("Three methods at three lengths", "computer-balanced", form, story)]

    def study(self, model: Model) -> Coverage:
        schemes = dict.fromkeys(self.entrants(model.time_unit))
        if isinstance(self.end, tuple):
            entrants = [replace(at, precision=None, samples=length) for at in schemes for length in self.end]
        else:
            entrants = [replace(at, precision=self.end) for at in schemes]
        return Coverage(model, entrants, self.seeds)

    def display(self, study: Coverage) -> Display:
        every = [found for at in range(len(study.entrants)) if (found := study.findings(at)) and found.runs]
        if not every:
            return Display(no_answer_html(study, "Finding the true value…"))
        footnote = _truth_words(study, every[0])
        if len(study.entrants) == 1:
            charts = [intervals_chart(every[0]), share_chart(study, every[0])]
            return Display(_answer(study, every[0]), charts, footnote=footnote, method=_METHOD, height=330)
        return Display(
            _joint_answer(study, every),
            [entrants_chart([_name(found.settings) for found in every], every)],
            table_html(
                [
                    "Scheme",
                    "Samples" if study.settings.samples else "Runs end at",
                    "Coverage",
                    "Half-width",
                    "Bias",
                ],
                [_line(found, study.finished) for found in every],
            ),
            footnote=footnote,
            method=_METHOD,
            height=max(240, 70 + 36 * len(every)),
            widths=(2, 3),
        )


def _end_of(settings: Settings) -> str:
    return f"±{exact_percent(settings.precision)}" if settings.precision else f"{settings.samples:,}"


def _name(settings: Settings) -> str:
    return f"{shortened(labels_of([settings])[0], 18)} at {_end_of(settings)}"


def _truth_words(study: Coverage, found: Findings) -> str:
    truth = found.truth
    value = rounded(truth.value, max(truth.uncertainty, _AS_GOOD_AS_EXACT))
    within = f", to ±{percent(truth.uncertainty)}" if truth.uncertainty > _AS_GOOD_AS_EXACT else ""
    value = with_unit(value, study.settings.measure, study.model.time_unit)
    return f"The true value is {value}{within}, from {truth.source}."


def _ends(interval: Interval, form: str) -> str:
    return "" if interval.low is None else f"{interval.low:{form}} to {interval.high:{form}}"


def _width(found: Findings) -> str:
    return f"±{percent(found.mean_width)}" if found.mean_width else "–"


def _bias(found: Findings) -> tuple[str, str]:
    bias = found.bias
    if bias.estimate is None or bias.high is None:
        return "–", ""
    reach = bias.high - bias.estimate
    decimals = min(percent_decimals(reach), 3)
    return f"{bias.estimate:+z.{decimals}%}".replace("-", "−"), f"±{reach:.{decimals}%}"


def _line(found: Findings, finished: bool) -> Line:
    share, trusted = found.of_all.interval, found.of_trusted
    cells: list[Cell] = [
        labels_of([found.settings])[0],
        _end_of(found.settings),
        (f"{share.estimate:.0%}", _ends(share, ".0%")),
        _width(found),
        _bias(found),
    ]
    if not finished:
        return Line(cells, "running")
    remark = "The trust checks warn of every one of these runs."
    if trusted.runs:
        remark = (
            f"The trust checks pass {trusted.runs:,} of these runs, and {trusted.covered:,} of those cover."
        )
    return Line(cells, *_BADGES[found.against_promise], remark=remark * (found.against_promise < 0))


def _joint_answer(study: Coverage, every: list[Findings]) -> str:
    if not study.finished:
        return no_answer_html(study, "Counting the intervals that hold the true value…")
    short = [_name(found.settings) for found in every if found.against_promise < 0]
    return answer_html(
        f"{len(every) - len(short)} of {len(every)}",
        f"ways to run it keep the promise of {exact_percent(study.settings.confidence)}",
        f"Short of it: {some(short)}" if short else "None is shown to fall short of it",
        [("Seeds", f"{min(found.of_all.runs for found in every):,}", "for each")],
        warning="" if all(found.truth_is_sharp for found in every) else _BLUNT_TRUTH,
    )


def _answer(study: Coverage, found: Findings) -> str:
    share, promised = found.of_all.interval, study.settings.confidence
    side = found.against_promise if study.finished else 0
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
        warnings.append(_BLUNT_TRUTH)
    beside = [
        ("Trusted runs", f"{trusted.runs:,}", f"{trusted.covered:,} of them cover"),
        ("Mean half-width", _width(found), "of the estimate"),
        ("Mean bias", *_bias(found)),
    ]
    return answer_html(
        f"{share.estimate:.1%}",
        f"of {found.of_all.runs:,} intervals from {study.settings.scheme} hold the true value",
        detail,
        beside,
        warning=" ".join(warnings),
    )
