"""The findings of a study of upgrades, in words: where one more unit does the most good."""

from functools import partial

from engine.analysis.figures import plus_or_minus
from engine.analysis.studies.findings import (
    StudyAnswer,
    StudyFindings,
    line_for,
    no_answer,
    untrusted_warning,
)
from engine.analysis.studies.terms import Terms, change
from engine.analysis.studies.upgrades import FINALISTS, Upgrade, Upgrades, surroundings
from engine.analysis.studies.variants import group_named
from engine.phrases import LABEL, plural, shortened, some


def upgrades_findings(study: Upgrades) -> StudyFindings:
    terms, ranking = Terms(study.settings, study.model.time_unit), study.ranking()
    leaders = leaders_of(study)
    lines = []
    for upgrade in ranking:
        units, interval = group_named(study.model, upgrade.group).count, upgrade.outcome.interval
        cells = [
            (upgrade.group, f"{units:,} → {units + 1:,} units"),
            (terms.figure(interval), plus_or_minus(interval)),
            change(upgrade.ratio),
        ]
        look = {"badge": "best" if len(leaders) == 1 else "joint best", "tone": "good", "marked": True}
        lines.append(line_for(study, upgrade.outcome, cells, **look if upgrade.group in leaders else {}))
    return StudyFindings(
        _answer(study, terms),
        ["One more unit in", terms.heading, "Against today"],
        lines,
        footnote=_not_tried(study, len(ranking)) if study.picked_by_cuts else "",
        method=[
            "The new unit runs like the others. In a group that keeps units on standby, it is one of those.",
            "The model as it is gets a run twice as precise, since its error is in every gain.",
            f"If the first place or its gain is in doubt, up to {FINALISTS} leaders are run again, more "
            "precisely and with new seeds.",
            "The joint best cannot be told from the first, allowing for the number of pairs compared.",
        ],
    )


def _not_tried(study: Upgrades, tried: int) -> str:
    apart = surroundings(study.model)
    others = len(study.model.failing) - len(apart) - tried
    reasons = (
        f"{plural(others, 'group')} with less part in the likely ways to fail" * bool(others),
        f"{some(apart)}, which only {'change' if apart[1:] else 'changes'} others' failure rates"
        * bool(apart),
    )
    return f"Not tried: {'; '.join(filter(None, reasons))}." * any(reasons)


def leaders_of(study: Upgrades) -> list[str]:
    """The groups that share first place, or none if the leader's gain is not significantly above zero."""
    contenders = study.contenders()
    return [upgrade.group for upgrade in contenders] if contenders and _helps(contenders[0]) else []


def _helps(upgrade: Upgrade) -> bool:
    return (upgrade.gain.low or 0) > 0


def _answer(study: Upgrades, terms: Terms) -> StudyAnswer:
    contenders, today = study.contenders(), study.today()
    if not (contenders and today):
        return no_answer(study)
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
        StudyAnswer, beside=beside, warning=untrusted_warning(study), believed=study.ending == "done"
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
