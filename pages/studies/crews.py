"""How many crews does a target take?"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from engine.measures import MEASURES
from engine.model.system import Model
from engine.phrases import plural
from engine.studies.crews import MEETS, MISSES, NEARLY, UNDECIDED, UNLIMITED, CrewSizing
from engine.studies.ratios import more_is_better
from engine.studies.targets import SHARES_OF_TIME, parse_target
from engine.studies.trials import Outcome
from engine.wording import exact_percent
from pages.shared.live_chart import Chart
from pages.shared.refusals import reading
from pages.studies.form import Display, Form
from pages.studies.marks import BAD, GOOD, UNSURE, Dot, dots_trace, named_axis, rule
from pages.studies.markup import answer_html, line_for, no_answer_html, table_html, untrusted_warning
from pages.studies.terms import Terms, doubt

Runs = Mapping[float, Outcome[float]]

_USUAL_TARGETS = {"share": "5 min per year", "time": "10 yr", "rate": "0.1/yr", "probability": "1%"}
_TIP = (
    "For downtime: `99.999%`, `5 min per year`, `five nines` or `1e-5`. For a mean time: `10 yr`. "
    "For a frequency: `0.1/yr`. For a chance: `1%`."
)
_LOOKS = {
    MEETS: ("meets", "good", GOOD),
    MISSES: ("misses", "bad", BAD),
    UNDECIDED: ("undecided", "warn", UNSURE),
}


@dataclass
class CrewsForm(Form[CrewSizing]):
    title = "Crews"
    question = "How many repair crews does it take?"
    invitation = """<p>Type a target above, such as <b>99.999%</b> or <b>5 min per year</b>. The study tries
    numbers of crews around today's, and goes on until it has found the fewest that meet it.</p>
    <p>It also tries unlimited crews. If even they miss the target, the design has to change.</p>"""
    action = "Size the crew"

    targets: dict[str, str] = field(default_factory=_USUAL_TARGETS.copy)  # as typed, by kind of measure

    @property
    def _kind(self) -> str:
        return "share" if self.measure in SHARES_OF_TIME else MEASURES[self.measure].dimension

    def widgets(self, model: Model) -> None:
        kind = self._kind
        self.targets[kind] = st.text_input(
            "Target", self.targets[kind], key=f"target-{kind}-{self.key}", help=_TIP, width=190
        )

    def study(self, model: Model) -> CrewSizing:
        settings = self.each_run(model)
        with reading("target"):
            target = parse_target(self.targets[self._kind], settings, model.time_unit)
        return CrewSizing(model, settings, target)

    def display(self, study: CrewSizing) -> Display:
        terms, runs = Terms(study.settings, study.model.time_unit), dict(sorted(study.best().items()))
        sizing, lines = study.sizing(), []
        enough = sizing.enough if sizing.settled or study.finished else None
        for crews, run in runs.items():
            badge, tone, _ = _LOOKS[study.verdict_on(run)]
            cells = [
                (_count(crews), "today" * (crews == study.today)),
                (terms.figure(run.interval), doubt(run.interval)),
            ]
            lines.append(line_for(study, run, cells, badge=badge, tone=tone, marked=crews == enough))
        return Display(
            _answer(study, runs, terms),
            [_chart(study, runs, terms)],
            table_html(["Crews", terms.heading], lines),
            footnote=f"{_plenty(study)}A number meets or misses the target only if its whole interval does.",
            method=[
                "The search starts around today's number of crews, and takes it that one more never does "
                "harm.",
                "Where the answer hangs on an interval that holds the target, that number of crews is run "
                "once more, five times as precisely.",
            ],
        )


def _count(crews: float) -> str:
    return "Unlimited" if crews == UNLIMITED else f"{crews:,.0f}"


def _crews(crews: float) -> str:
    return "Unlimited crews" if crews == UNLIMITED else plural(int(crews), "crew")


def _answer(study: CrewSizing, runs: Runs, terms: Terms) -> str:
    sizing = study.sizing()
    few, enough = sizing.too_few, sizing.enough
    bound = "at least" if more_is_better(study.settings.measure) else "at most"
    target = f"the target of {bound} {terms.chosen(study.target)} {terms.words}"
    if not (sizing.settled or (study.finished and (few or enough))):
        return no_answer_html(study, "Looking for the fewest crews…")
    advice = "" if sizing.settled else _advice(study, runs)
    if few == UNLIMITED:
        figure, words = "No number of crews", f"meets {target}"
        detail = "It takes more spare units, faster repairs or fewer failures."
    elif enough is None:
        figure, words = "Too close to call:", f"no number of crews is sure to meet {target}"
        detail = f"Too few: {_crews(few)}."
    else:
        figure, words = _crews(enough), f"{'meets' if enough == 1 else 'meet'} {target}"
        detail = _against_today(enough, study.today) if sizing.settled else _perhaps_fewer(few, enough)
    shown = {study.today, few, enough, UNLIMITED if enough is None else None}
    beside = [
        (
            _crews(crews) + ", today" * (crews == study.today),
            terms.with_doubt(run.interval),
            _LOOKS[study.verdict_on(run)][0],
        )
        for crews, run in runs.items()
        if crews in shown
    ]
    return answer_html(figure, words, detail, beside, warning=advice or untrusted_warning(study))


def _plenty(study: CrewSizing) -> str:
    if (crews := study.plenty()) is None:
        return ""
    return f"With {_crews(crews)}, any more would gain less than {exact_percent(NEARLY)}. "


def _against_today(enough: float, today: float) -> str:
    if today == UNLIMITED:
        return "That is the fewest. The model now has no limit on crews."
    if enough == today:
        return "That is the fewest, and it is what you have today."
    return (
        f"That is the fewest: {abs(enough - today):,.0f} {'more' if enough > today else 'fewer'} than today."
    )


def _perhaps_fewer(few: float, enough: float) -> str:
    fewest = _crews(few + 1)
    return f"{fewest} may do too." if few + 2 == enough else f"As few as {fewest} may do too."


def _advice(study: CrewSizing, runs: Runs) -> str:
    if study.ending != "done":
        return "The study ended before it had settled the fewest."
    sizing = study.sizing()
    open_runs = [run for at, run in runs.items() if sizing.too_few < at <= (sizing.enough or UNLIMITED)]
    if all(run.trusted for run in open_runs):
        return "An interval holds the target. Finer or longer runs may settle it."
    return "The answer hangs on a run that is not trusted; the table says why."


def _chart(study: CrewSizing, runs: Runs, terms: Terms) -> Chart:
    values = [run.interval.estimate for run in runs.values() if run.interval.estimate]
    upwards = terms.axis([*values, study.target])
    traces = []
    for verdict, (word, _, colour) in _LOOKS.items():
        dots = [
            Dot(
                place, run.interval, run.trusted, f"{_crews(crews)}: {terms.with_doubt(run.interval)}, {word}"
            )
            for place, (crews, run) in enumerate(runs.items())
            if study.verdict_on(run) == verdict
        ]
        traces.append(dots_trace(dots, colour, scale=terms.height(1), size=12))
    return Chart(
        terms.heading,
        traces,
        {
            "xaxis": {**named_axis([_count(crews) for crews in runs]), "title": {"text": "Repair crews"}},
            "yaxis": upwards,
            **rule(upwards, terms.height(study.target), f"Target: {terms.chosen(study.target)}"),
        },
        "bars are intervals, often too short to see",
    )
