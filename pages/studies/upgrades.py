"""Where does one more unit do the most good?"""

from dataclasses import dataclass, field
from functools import partial

from engine.model.system import Model
from engine.phrases import LABEL, plural, shortened, some
from engine.pictures.colours import translucent
from engine.studies.ratios import more_is_better
from engine.studies.upgrades import FINALISTS, MOST_CANDIDATES, USUAL_CANDIDATES, Upgrade, Upgrades
from engine.studies.variants import group_named
from pages.shared.live_chart import INK, Chart
from pages.studies.form import Display, Form
from pages.studies.marks import COLOUR, UNSURE, Dot, dots_trace, margin_for, named_axis
from pages.studies.markup import answer_html, line_for, no_answer_html, table_html, untrusted_warning
from pages.studies.terms import Terms, change, doubt

_ROW_HEIGHT = 36


@dataclass
class UpgradesForm(Form[Upgrades]):
    title = "Next upgrade"
    question = "Where does one more unit do the most good?"
    invitation = f"""<p>The study adds one spare unit to each candidate group in turn, and ranks them by what
    that gains. The new unit fails and needs repair like the others, so it can also do harm when the crews are
    busy.</p><p>Pick the candidates above, or leave them to the study: it takes the {USUAL_CANDIDATES} groups
    with the largest part in the likely ways to fail.</p>"""
    action = "Rank them"

    candidates: list[str] = field(default_factory=list)
    precision: float | None = field(default=0.02, kw_only=True)  # of the first round

    def widgets(self, model: Model) -> None:
        unpicked = (
            "All groups" if len(model.failing) <= USUAL_CANDIDATES else f"The {USUAL_CANDIDATES} weakest"
        )
        self.candidates = self.groups_widget(
            "Candidates", model, self.candidates, unpicked, max_selections=MOST_CANDIDATES, width=400
        )

    def study(self, model: Model) -> Upgrades:
        return Upgrades(model, self.each_run(model), self.candidates)

    def display(self, study: Upgrades) -> Display:
        terms, ranking = Terms(study.settings, study.model.time_unit), study.ranking()
        contenders = study.contenders()
        leaders = [upgrade.group for upgrade in contenders] if contenders and _helps(contenders[0]) else []
        lines = []
        for upgrade in ranking:
            units, interval = group_named(study.model, upgrade.group).count, upgrade.outcome.interval
            cells = [
                (upgrade.group, f"{units:,} → {units + 1:,} units"),
                (terms.figure(interval), doubt(interval)),
                change(upgrade.ratio),
            ]
            look = {"badge": "best" if len(leaders) == 1 else "joint best", "tone": "good", "marked": True}
            lines.append(line_for(study, upgrade.outcome, cells, **look if upgrade.group in leaders else {}))
        left_out = len(study.model.failing) - len(ranking)
        return Display(
            _answer(study, terms),
            [_chart(ranking, leaders, terms)] if ranking else [],
            table_html(["One more unit in", terms.heading, "Against today"], lines),
            footnote=f"Not tried: {plural(left_out, 'group')} with less part in the likely ways to fail."
            if study.picked_by_cuts and left_out
            else "",
            method=[
                "The new unit runs like the others. In a group that keeps units on standby, it is one of "
                "those.",
                "The model as it is gets a run twice as precise, since its error is in every gain.",
                f"If the first place or its gain is in doubt, up to {FINALISTS} leaders are run again, more "
                "precisely and with new seeds.",
                "The joint best cannot be told from the first, allowing for the number of pairs compared.",
            ],
            height=max(300, 70 + _ROW_HEIGHT * len(ranking)),
        )


def _helps(upgrade: Upgrade) -> bool:
    return (upgrade.gain.low or 0) > 0


def _answer(study: Upgrades, terms: Terms) -> str:
    contenders, today = study.contenders(), study.today()
    if not (contenders and today):
        return no_answer_html(study)
    leader, *level = contenders
    step, span = change(leader.ratio)
    beside = [
        ("Today", terms.with_doubt(today.interval), terms.words),
        (
            f"With one more in {shortened(leader.group, LABEL)}",
            terms.with_doubt(leader.outcome.interval),
            terms.words,
        ),
    ]
    say = partial(
        answer_html, beside=beside, warning=untrusted_warning(study), believed=study.ending == "done"
    )
    if not _helps(leader):
        detail = f"The best, {leader.group}, gives {step} {terms.noun} (interval: {span})."
        if (leader.gain.high or 0) > 0:
            detail += " Finer runs may show a small gain."
        return say("No clear gain", "from one more unit in any of these groups", detail)
    rivals = f"Level with {some(upgrade.group for upgrade in level)}" if level else "Clearly the best"
    if len(study.ranking()) == 1 or study.ending != "done":
        rivals = "The only candidate" if study.ending == "done" else "The best so far"
    words = f"{terms.noun} with one more unit in {leader.group}"
    return say(step, words, f"Interval: {span} · {rivals}")


def _chart(ranking: list[Upgrade], leaders: list[str], terms: Terms) -> Chart:
    names = [shortened(upgrade.group, LABEL) for upgrade in ranking]
    dots = [
        Dot(place, upgrade.gain, upgrade.trusted, "{}: {} ({})".format(upgrade.group, *change(upgrade.ratio)))
        for place, upgrade in enumerate(ranking)
    ]
    colours = [
        translucent(COLOUR if upgrade.trusted else UNSURE, 0.9 if upgrade.group in leaders else 0.4)
        for upgrade in ranking
    ]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [upgrade.gain.estimate for upgrade in ranking],
        "y": list(range(len(ranking))),
        "width": 0.62,
        "marker": {"color": colours},
        "hoverinfo": "skip",
    }
    way = "more" if more_is_better(terms.asked.measure) else "less"
    across = {"tickformat": ".3~p", "zeroline": True, "title": {"text": f"{way} {terms.noun}".capitalize()}}
    layout = {"xaxis": across, "yaxis": named_axis(names, downwards=True), "margin": margin_for(names)}
    return Chart("Gain from one more unit", [bars, dots_trace(dots, INK, across=True, size=6)], layout)
