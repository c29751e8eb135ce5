"""The findings of a study of crews or of a stock, in words: how many it takes to meet the target."""

from collections.abc import Mapping

from engine.analysis.figures import exact_percent, plus_or_minus
from engine.analysis.studies.findings import (
    StudyAnswer,
    StudyFindings,
    line_for,
    no_answer,
    untrusted_warning,
)
from engine.analysis.studies.resources import UNLIMITED, holdings
from engine.analysis.studies.sizing import NEARLY, SizeSearch
from engine.analysis.studies.targets import VERDICT_TONES, VERDICT_WORDS, target_in_words
from engine.analysis.studies.terms import Terms
from engine.analysis.studies.trials import TrialOutcome
from engine.phrases import plural

Runs = Mapping[float, TrialOutcome[float]]


def sizing_findings(study: SizeSearch) -> StudyFindings:
    terms, runs = Terms(study.settings, study.model.time_unit), dict(sorted(study.best().items()))
    sizing, lines, noun = study.sizing(), [], study.resource.noun
    enough = sizing.enough if sizing.settled or study.finished else None
    for size, run in runs.items():
        verdict = study.verdict_on(run)
        badge, tone = VERDICT_WORDS[verdict], VERDICT_TONES[verdict]
        cells = [
            (size_label(size), "today" * (size == study.today)),
            (terms.figure(run.interval), plus_or_minus(run.interval)),
        ]
        lines.append(line_for(study, run, cells, badge=badge, tone=tone, marked=size == enough))
    method = [
        f"The search starts around today's number of {noun}s, and takes it that one more never does harm. "
        "It warns if its runs show otherwise.",
        f"Where the answer hangs on an interval that holds the target, that number of {noun}s is run "
        "once more, five times as precisely.",
        "With unlimited parts no unit ever waits for one." * (noun == "part"),
        "Every other pool and stock stays as it is." * _has_others(study),
    ]
    return StudyFindings(
        _answer(study, runs, terms),
        [f"{noun.capitalize()}s", terms.heading],
        lines,
        footnote=f"{_plenty(study)}A number meets or misses the target only if its whole interval does.",
        method=list(filter(None, method)),
    )


def size_label(size: float) -> str:
    return "Unlimited" if size == UNLIMITED else f"{size:,.0f}"


def size_in_words(study: SizeSearch, size: float) -> str:
    noun = study.resource.noun
    return f"Unlimited {noun}s" if size == UNLIMITED else plural(int(size), noun)


def _has_others(study: SizeSearch) -> bool:
    """Whether units can wait for some other crews or parts too."""
    return any(
        resource.noun != "unit" and resource != study.resource and held.amount < UNLIMITED
        for resource, held in holdings(study.model).items()
    )


def _answer(study: SizeSearch, runs: Runs, terms: Terms) -> StudyAnswer:
    sizing, target = study.sizing(), target_in_words(study.target, terms)
    few, enough = sizing.too_few, sizing.enough
    nouns, place = f"{study.resource.noun}s", study.resource.place(study.model)
    if not (sizing.settled or (study.finished and (few >= study.least or enough is not None))):
        return no_answer(study, f"Looking for the fewest {nouns}…")
    advice = "" if sizing.settled else _advice(study, runs)
    if few == UNLIMITED:
        figure, words = f"No number of {nouns}", f"{place} meets {target}"
        others = "other crews or parts, " * _has_others(study)
        detail = (
            f"With no limit on them it is still {terms.with_doubt(runs[UNLIMITED].interval)}. "
            f"It takes {others}more spare units, faster repairs or fewer failures."
        )
    elif enough is None:
        figure, words = "Too close to call:", f"no number of {nouns}{place} is sure to meet {target}"
        detail = f"Too few: {size_in_words(study, few)}."
    else:
        figure, words = size_in_words(study, enough), f"{place} {'meets' if enough == 1 else 'meet'} {target}"
        detail = _against_today(study, enough) if sizing.settled else _perhaps_fewer(study, few, enough)
    shown = {study.today, few, enough, UNLIMITED if enough is None else None}
    beside = [
        (
            size_in_words(study, size) + ", today" * (size == study.today),
            terms.with_doubt(run.interval),
            VERDICT_WORDS[study.verdict_on(run)],
        )
        for size, run in runs.items()
        if size in shown
    ]
    warning = f"{_harm(study)} {advice or untrusted_warning(study)}".strip()
    return StudyAnswer(figure, words.lstrip(), detail, beside, warning=warning)


def _harm(study: SizeSearch) -> str:
    if (pair := study.harm()) is None:
        return ""
    smaller, larger = (size_in_words(study, size).lower() for size in pair)
    return (
        f"More is not always better here: {larger} do worse than {smaller}. A number not tried may do better."
    )


def _plenty(study: SizeSearch) -> str:
    if (size := study.plenty()) is None or study.harm():
        return ""
    return f"With {size_in_words(study, size)}, any more would gain less than {exact_percent(NEARLY)}. "


def _against_today(study: SizeSearch, enough: float) -> str:
    if study.today == UNLIMITED:
        return f"That is the fewest. The model now has no limit on crews{study.resource.place(study.model)}."
    if not (step := enough - study.today):
        return "That is the fewest, and it is what you have today."
    return f"That is the fewest: {abs(step):,.0f} {'more' if step > 0 else 'fewer'} than today."


def _perhaps_fewer(study: SizeSearch, few: float, enough: float) -> str:
    fewest = size_in_words(study, few + 1)
    return f"{fewest} may do too." if few + 2 == enough else f"As few as {fewest} may do too."


def _advice(study: SizeSearch, runs: Runs) -> str:
    if study.ending != "done":
        return "The study ended before it had settled the fewest."
    sizing = study.sizing()
    if all(run.trusted for size, run in runs.items() if sizing.leaves_open(size)):
        return "An interval holds the target. Finer or longer runs may settle it."
    return "The answer hangs on a run that is not trusted; the table says why."
