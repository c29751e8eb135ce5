"""Which of two designs is better, and by how much?"""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from engine.errors import InputError
from engine.model.system import Model
from engine.phrases import sentence, shortened
from engine.studies.designs import Comparison, Designs, differences
from engine.studies.ratios import merit_of
from engine.wording import model_facts, rounded, span
from pages.shared.live_chart import Chart
from pages.shared.picture import show_picture
from pages.shared.shell import link_to
from pages.shared.text import escape_markdown
from pages.studies.design_choice import CURRENT, FILE, PINNED, PRESET, DesignChoice
from pages.studies.form import Display, Example, Form
from pages.studies.marks import BAD, GOOD, UNSURE, Dot, dots_trace, log_range, margin_for, named_axis, rule
from pages.studies.markup import Cell, Line, answer_html, no_answer_html, table_html
from pages.studies.terms import Terms, change, doubt

_LOOKS = {1: ("B better", "good", GOOD), -1: ("A better", "bad", BAD), 0: ("no clear winner", "", UNSURE)}
_ROUND_TICKS = 2, 30  # an axis that reaches this far has its ticks at 1, 2 and 5


@dataclass
class DesignsForm(Form[Designs]):
    title = "Two designs"
    question = "Which design is better, and by how much?"
    invitation = """<p>To weigh a change:</p><ol><li><b>Pin</b> the current model as design A.</li>
    <li>Make the change on the Model page.</li><li>Come back and <b>compare</b>.</li></ol>
    <p>Either design can also be a saved model, a preset or a model file.</p>"""
    action = "Compare"

    a: DesignChoice = field(default_factory=lambda: DesignChoice("A"))
    b: DesignChoice = field(default_factory=lambda: DesignChoice("B"))

    def widgets(self, model: Model) -> None:
        self.a.widget()
        tip = "Keep the current model as design A, as it is now."
        st.button("Pin", icon=":material/push_pin:", help=tip, on_click=self.a.pin, args=(model,))
        self.b.widget()

    def ask(self, model: Model) -> bool:
        asked = super().ask(model)
        if self.a.source == PINNED and (pinned := self.a.pinned):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(escape_markdown(f"Pinned: {pinned.name} · {model_facts(pinned)}"), width="content")
                link_to("Model", "Change the current model", ":material/edit:")
        for choice in (self.a, self.b):
            if choice.source == FILE:
                choice.uploader()
        return asked

    def introduce(self, model: Model) -> None:
        for choice in (self.a, self.b):
            with suppress(InputError):  # comparing them will say what is wrong
                design = choice.model(model)
                st.markdown(
                    f"**{choice.letter}:** {escape_markdown(f'{design.name} · {model_facts(design)}')}"
                )
                show_picture(design, 190, thumbnail=True, key=f"picture-{choice.letter}")

    def examples(self) -> list[Example]:
        a, b = (
            DesignChoice(*pair)
            for pair in (("A", PRESET + "network21"), ("B", PRESET + "network21-random-unit"))
        )
        story = "A free crew picks a damaged link at random in A, and a failed unit in B."
        return [
            Example("Two orders of repair on the 21-link network", "network21", DesignsForm(a=a, b=b), story)
        ]

    def is_about_current_model(self) -> bool:
        return CURRENT in (self.a.source, self.b.source)

    def study(self, model: Model) -> Designs:
        a, b = self.a.model(model), self.b.model(model)
        if a.fingerprint == b.fingerprint:
            raise InputError(
                "the two designs are the same. Pin one as A and then change the current model, "
                "or pick another from the list"
            )
        return Designs(a, b, self.each_run(a))

    def display(self, study: Designs) -> Display:
        comparisons = study.comparisons()
        lines: list[Line] = []
        for each in comparisons:
            terms, (badge, tone, _) = _terms(study, each), _look(each)
            cells: list[Cell] = [
                terms.heading,
                *((terms.figure(one), doubt(one)) for one in (each.a, each.b)),
            ]
            if not each.trusted:
                badge, tone = ("not trusted", "warn") if study.finished else ("running", "")
            lines.append(Line([*cells, _ratio(each)], badge, tone, believed=each.trusted, marked=not lines))
        a, b = study.designs.values()
        changes = list(differences(a, b))
        return Display(
            _answer(study, comparisons[0]),
            [_chart(study, comparisons)] if comparisons[0].ratio.estimate else [],
            table_html(["", "A", "B", "B over A"], lines),
            footnote=f"What B changes: {'; '.join(changes)}." if changes else "",
            method=[
                f"A is “{a.name}” ({model_facts(a)}), and B is “{b.name}” ({model_facts(b)}).",
                "Each design has one run, which stops by the measure asked for. The other measures come from "
                "the same samples. The interval on a ratio is Fieller's.",
            ],
            height=280,
            widths=(2, 3),
        )


def _terms(study: Designs, comparison: Comparison) -> Terms:
    return Terms(replace(study.settings, measure=comparison.measure), study.model.time_unit)


def _look(comparison: Comparison) -> tuple[str, str, str]:
    return _LOOKS[merit_of(comparison.ratio, 1, comparison.measure) if comparison.trusted else 0]


def _ratio(comparison: Comparison) -> tuple[str, str]:
    ratio = comparison.ratio
    return (rounded(ratio.estimate, ratio.rel_half_width), span(ratio) or "") if ratio.estimate else ("–", "")


def _answer(study: Designs, main: Comparison) -> str:
    if main.ratio.estimate is None:
        return no_answer_html(study)
    terms, (step, ends) = _terms(study, main), change(main.ratio)
    beside = [
        (f"{letter}: {shortened(design.name, 30)}", terms.with_doubt(interval), terms.words)
        for (letter, design), interval in zip(study.designs.items(), (main.a, main.b), strict=True)
    ]
    warning = " ".join(
        f"{letter} is not trusted. {' '.join(map(sentence, run.reasons))}"
        for letter, run in study.best().items()
        if run.ended and not run.trusted
    )
    figure, words, detail = step, f"{terms.noun} with design B, compared with A", f"Interval: {ends}"
    if main.trusted and study.finished and not merit_of(main.ratio, 1, main.measure):
        figure, words = "No clear difference", f"in {terms.noun} between the designs"
        detail = f"B has {ends}. Finer runs may tell them apart."
    return answer_html(figure, words, detail, beside, warning=warning, believed=main.trusted)


def _chart(study: Designs, comparisons: list[Comparison]) -> Chart:
    names = [shortened(_terms(study, each).heading, 30) for each in comparisons]
    traces = [
        dots_trace(
            [Dot(place, each.ratio, each.trusted, "{} ({})".format(*_ratio(each)))],
            _look(each)[2],
            across=True,
            size=12,
        )
        for place, each in enumerate(comparisons)
    ]
    ends = [
        end for each in comparisons for end in (each.ratio.low, each.ratio.estimate, each.ratio.high) if end
    ]
    reach = max(1.05, *ends, *(1 / end for end in ends))
    across = {**log_range([1 / reach, reach]), "title": {"text": "B over A"}, "minorloglabels": "complete"}
    layout = {
        "xaxis": across | ({"dtick": "D2"} if _ROUND_TICKS[0] < reach < _ROUND_TICKS[1] else {"nticks": 7}),
        "yaxis": named_axis(names, downwards=True),
        "margin": margin_for(names),
    }
    return Chart("B against A", traces, layout | rule(across, 1, "Same", upright=True), "bars are intervals")
