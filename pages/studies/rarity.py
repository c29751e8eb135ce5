"""Which schemes hold up as failures get rarer?"""

from dataclasses import dataclass, field
from typing import ClassVar

import streamlit as st

from engine.model.system import Model
from engine.model.units import parse_number
from engine.phrases import plural, sentence, some
from engine.pictures.colours import scheme_colours
from engine.studies.rarity import YARDSTICK, Rarity, RarityPoint, Trend, trend_of
from engine.studies.sweep import PAPERS_RANGE, spaced
from engine.wording import clock
from pages.race.form import line_up_widgets
from pages.race.plan import Entry
from pages.shared.live_chart import LegendEntry
from pages.shared.refusals import reading
from pages.studies.form import Display, Example, Form
from pages.studies.markup import Line, answer_html, no_answer_html, table_html
from pages.studies.rarity_charts import figure_words, rarity_charts

_BIASING = ("auto", "sfb", "bfb")
_MOST_POINTS = 12
_LONGEST_HEADLINE = 24
_CPU_SECONDS = {0.5: "0.5 s", 1: "1 s", 2: "2 s", 5: "5 s", 20: "20 s", 60: "1 min"}
_TIP = (
    "Each failure rate is multiplied by ε to the power of its group's `order`, which is 1 unless you set it."
)
_TONES = {"grows": "bad", "unclear": "warn", "": ""}  # any other trend is good
_SIGNS = {
    "at most": "≤ (▼) marks an error too small for a run of this length to measure.",
    "at least": "≥ (▲) marks a run that met too few of the failures: auto's answer shows that its error is "
    "at least this, however steady its samples looked.",
    "not trusted": "? (○) marks a run that is not trusted, whose error may be far larger; the CSV says why.",
}


@dataclass
class RarityForm(Form[Rarity]):
    title = "Rarity"
    question = "Which schemes hold up as failures get rarer?"
    invitation = """<p>The study multiplies every failure rate by a shrinking ε, and measures each scheme's
    <b>relative error of one sample</b>. The samples that a scheme needs go with its square.</p>
    <ul><li>If it <b>grows</b>, the scheme breaks down on very reliable systems.</li>
    <li>If it <b>stays flat</b>, the scheme has bounded relative error.</li>
    <li>If it <b>falls</b>, the error vanishes: the rarer, the easier.</li></ul>
    <p>A group with <code>order: 2</code> in the model file has its rate multiplied by ε².</p>"""
    action = "Run"
    offered: ClassVar = {"max_seconds": ("CPU time per run", _CPU_SECONDS)}

    entries: list[Entry] = field(default_factory=lambda: [Entry(name) for name in (*_BIASING, "blrc")])
    measure: str = "gamma"
    precision: float | None = field(default=None, kw_only=True)
    max_seconds: float | None = field(default=1, kw_only=True)
    first: str = "1"
    last: str = "0.001"
    points: int = 4

    def widgets(self, model: Model) -> None:
        self.first = st.text_input("ε from", self.first, key=f"first-{self.key}", help=_TIP, width=80)
        self.last = st.text_input("Down to", self.last, key=f"last-{self.key}", width=80)
        self.points = st.number_input(
            "Points", 2, _MOST_POINTS, self.points, key=f"points-{self.key}", width=64
        )

    def more(self) -> None:
        with st.popover("Schemes", icon=":material/tune:"):
            st.caption("auto and crude always take part, as the yardsticks.")
            line_up_widgets(self)

    def examples(self) -> list[Example]:
        first, last, _ = PAPERS_RANGE
        entries = [Entry("bfb"), Entry("blrc"), Entry("blrc", {"cycle_start": "auto"})]
        figure = RarityForm(entries, "unavailability", first=str(last), last=str(first), points=6)
        return [
            Example(
                "Simple biasing fails",
                "simple-biasing-fails",
                RarityForm([Entry(name) for name in _BIASING]),
                "In Nakayama's example 1, sfb hardly ever draws a way to fail that is a fifth of gamma.",
            ),
            Example(
                "Simple biasing holds",
                "simple-biasing-holds",
                RarityForm([Entry(name) for name in _BIASING]),
                "In Nakayama's example 2, the way to fail that sfb neglects is too rare to matter.",
            ),
            Example(
                "Balanced likelihood ratios",
                "network21",
                figure,
                "The gain over crude is figure 2 of Alexopoulos and Shultes, at every other multiplier.",
            ),
        ]

    def study(self, model: Model) -> Rarity:
        with reading("range of ε"):
            epsilons = spaced(parse_number(self.first), parse_number(self.last), self.points)
        return Rarity(model, self.entrants(model.time_unit), epsilons, self.max_seconds)

    def display(self, study: Rarity) -> Display:
        lanes = study.lanes()
        trends = {label: trend_of(lane) for label, lane in lanes.items()}
        colours = scheme_colours([settings.scheme for settings in study.entrants.values()])
        bases = {point.error.basis for lane in lanes.values() for point in lane if point.error}
        orders = sorted({study.model.groups[position].order for position in study.model.failing})
        return Display(
            _answer(study, trends),
            rarity_charts(study.epsilons, lanes, colours),
            table_html(
                ["Relative error of one sample", *(f"ε = {epsilon:g}" for epsilon in study.epsilons)],
                [_line(label, lane, trends[label], study.finished) for label, lane in lanes.items() if lane],
            ),
            [LegendEntry(label, colour) for label, colour in zip(lanes, colours, strict=True)],
            " ".join(words for basis, words in _SIGNS.items() if basis in bases),
            [
                f"Each failure rate is multiplied by ε to its group's order. The orders here: "
                f"{', '.join(f'{order:g}' for order in orders)}.",
                "The relative error of one sample is its standard deviation over its mean. A trusted run "
                "can still understate it, if the paths that it misses are too small a part of the answer "
                "to show.",
                "VRTR is crude's variance × time over the scheme's, without set-up. For a chance p, crude's "
                "variance is p(1 − p), and only its speed is measured. For another measure, where crude has "
                "too few hits, auto's gamma bounds its error, and so the VRTR, from below.",
                "A shortfall d against auto after n samples puts the squared error above n d² / (2 "
                "ln(1/α)) − 1, with α the share outside one end of an interval.",
                "An error grows or falls if it changes by a factor of two from the first ε to the last "
                "that tells.",
            ],
            height=300,
        )


def _line(label: str, lane: list[RarityPoint], trend: Trend | None, finished: bool) -> Line:
    cells = [(figure_words(point.error), _time_needed(point)) for point in lane]
    failure = next((p.outcome.result.error for p in lane if p.outcome.result and p.outcome.result.error), "")
    way = trend.way if trend else "unclear" * finished
    return Line([label, *cells], way, _TONES.get(way, "good"), remark=failure and sentence(failure))


def _time_needed(point: RarityPoint) -> str:
    if point.error is None or point.error.basis == "not trusted" or not point.seconds_to_one_percent:
        return ""
    seconds = point.seconds_to_one_percent
    return f"{'under 1 ms' if seconds < 0.001 else point.error.marked(clock(seconds))} to ±1%"


def _named(labels: list[str]) -> str:
    return names if len(names := some(labels)) <= _LONGEST_HEADLINE else plural(len(labels), "scheme")


def _answer(study: Rarity, trends: dict[str, Trend | None]) -> str:
    known = {label: trend for label, trend in trends.items() if trend and label != YARDSTICK}
    if not known:
        return no_answer_html(study)
    growing = [label for label, trend in known.items() if trend.way == "grows"]
    unclear = [label for label in trends if label not in known and label != YARDSTICK]
    beside = [
        (
            label,
            trend.way.capitalize(),
            f"{figure_words(trend.first.error)} → {figure_words(trend.last.error)}",
        )
        for label, trend in known.items()
    ]
    if growing:
        figure, words = _named(growing), f"{'loses' if len(growing) == 1 else 'lose'} precision"
    else:
        figure, words = _named(list(known)), f"{'holds' if len(known) == 1 else 'hold'} up"
    warning = f"Too few trusted runs to judge {some(unclear)}. More CPU time, or a larger ε, may help."
    return answer_html(
        figure,
        f"{words} as failures get rarer",
        f"By the relative error of one sample, for ε from {study.epsilons[0]:g} to {study.epsilons[-1]:g}",
        beside,
        warning=warning if unclear and study.finished else "",
        believed=study.finished,
    )
