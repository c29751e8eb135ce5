"""The findings of a study of rarity, in words: which schemes keep their precision as failures get rarer."""

from engine.analysis.figures import clock
from engine.analysis.studies.findings import (
    StudyAnswer,
    StudyFindings,
    TableLine,
    no_answer,
)
from engine.analysis.studies.rarity import YARDSTICK, Figure, Rarity, RarityPoint, Trend, trend_of
from engine.phrases import number, plural, sentence, some

_LONGEST_HEADLINE = 24
_TONES = {"grows": "bad", "unclear": "warn", "": ""}  # any other trend is good
_SIGNS = {
    "at most": "≤ marks an error too small for a run of this length to measure.",
    "at least": "≥ marks a run that met too few of the failures: auto's answer shows that its error is "
    "at least this, however steady its samples looked.",
    "not trusted": "? marks a run that is not trusted, whose error may be far larger; the CSV says why.",
}


def rarity_findings(study: Rarity) -> StudyFindings:
    lanes = study.lanes()
    trends = {label: trend_of(lane) for label, lane in lanes.items()}
    bases = {point.error.basis for lane in lanes.values() for point in lane if point.error}
    orders = sorted({study.model.groups[position].order for position in study.model.failing})
    has_chances = bool({"beta", "start_failure", "common_causes"} & set(study.model.features))
    return StudyFindings(
        _answer(study, trends),
        ["Relative error of one sample", *(f"ε = {epsilon:g}" for epsilon in study.epsilons)],
        [_line(label, lane, trends[label], study.finished) for label, lane in lanes.items() if lane],
        " ".join(words for basis, words in _SIGNS.items() if basis in bases),
        [
            f"Each failure rate is multiplied by ε to its group's order. The orders here: "
            f"{', '.join(f'{order:g}' for order in orders)}."
            + " A common cause's rate is multiplied by ε." * bool(study.model.common_causes)
            + " Chances, such as that of a failed start, stay as they are." * has_chances,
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
    )


def _line(label: str, lane: list[RarityPoint], trend: Trend | None, finished: bool) -> TableLine:
    cells = [(figure_words(point.error), _time_needed(point)) for point in lane]
    failure = next((p.outcome.result.error for p in lane if p.outcome.result and p.outcome.result.error), "")
    way = trend.way if trend else "unclear" * finished
    return TableLine([label, *cells], way, _TONES.get(way, "good"), remark=failure and sentence(failure))


def _time_needed(point: RarityPoint) -> str:
    if point.error is None or point.error.basis == "not trusted" or not point.seconds_to_one_percent:
        return ""
    seconds = point.seconds_to_one_percent
    return f"{'under 1 ms' if seconds < 0.001 else point.error.marked(clock(seconds))} to ±1%"


def _named(labels: list[str]) -> str:
    return names if len(names := some(labels)) <= _LONGEST_HEADLINE else plural(len(labels), "scheme")


def _answer(study: Rarity, trends: dict[str, Trend | None]) -> StudyAnswer:
    known = {label: trend for label, trend in trends.items() if trend and label != YARDSTICK}
    if not known:
        return no_answer(study)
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
    return StudyAnswer(
        figure,
        f"{words} as failures get rarer",
        f"By the relative error of one sample, for ε from {study.epsilons[0]:g} to {study.epsilons[-1]:g}",
        beside,
        warning=warning if unclear and study.finished else "",
        believed=study.finished,
    )


def figure_words(figure: Figure | None) -> str:
    return figure.marked(number(figure.value, 2)) if figure else "–"
