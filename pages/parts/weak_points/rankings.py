"""The ranked bars beside the picture: of the levers by their gain, or of the cuts by their share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from engine.analysis.figures import cut_in_words, exact_percent, percent
from engine.analysis.weak_points.gain_words import CHANGE_WORDS, gain_sentence, share_and_doubt, side_in_words
from engine.analysis.weak_points.gains import Gain, cut_tiers, gain_tiers, points_of, ranked_gains, step_for
from engine.analysis.weak_points.levers import Exact
from engine.analysis.weak_points.tiers import TieredRanking
from engine.model.system import Model, Rate
from engine.results import CutShare, Result
from engine.schemes.registry import SCHEMES, scheme_named

_MOST_BARS = 40


@dataclass(frozen=True)
class RankedBar:
    label: str
    groups: list[str]  # highlighted in the picture while the bar is selected
    value: float
    half_width: float
    texts: Sequence[str]  # the value, its half-width and, if there is one, the exact value
    sentence: str
    trusted: bool
    exact: float | None = None
    shade: float = 0.0  # the value that gives its colour: one for a whole tier, and zero if it is unranked
    heading: str = ""  # above the first bar of a tier


@dataclass(frozen=True)
class Ranking:
    """The data that ranking.js draws: the bars, and the colour of each group in the picture."""

    title: str
    hint: str
    footnote: str = ""
    bars: list[RankedBar] = field(default_factory=list)
    hottest: float = 1.0  # the value that gets the full colour
    scale: str = ""  # what that colour stands for
    # By group: the shade, the sentence and the label of its bar, which may be one too many to be shown.
    paint: dict[str, tuple[float, str, str]] = field(default_factory=dict)
    picks_first: bool = False  # whether a bar is always selected, the first to begin with


def of_levers(result: Result, model: Model, side: Rate, exact: Exact) -> Ranking:
    measure, points = result.settings.measure, points_of(result, model)
    step, gains = step_for(points), ranked_gains(points, measure, side, exact)
    title = f"What {side_in_words(side, step, gains)} would give: {CHANGE_WORDS[measure].better}"
    if points and not gains:
        return Ranking(title, "", "Nothing in this model is repaired.")
    if not gains:
        return Ranking(title, "", "The groups are ranked here once the run has seen enough outages.")
    ranked = gain_tiers(gains, result.settings.confidence)
    unranked = {score.name for score in ranked.unranked}
    by_name = {
        gain.lever.label: _gain_bar(
            gain, gain_sentence(gain, measure, step, clear=gain.lever.label not in unranked)
        )
        for gain in gains
    }
    bars = list(_in_tiers(by_name, ranked, "no clear gain"))
    paint, largest = _paint(bars, gains), max(abs(bar.shade) for bar in bars)
    hottest = (_largest_of_a_part(paint, model) if model.couplings else 0.0) or largest
    scale = f"{percent(hottest)} {CHANGE_WORDS[measure].better}" + ", or better" * (hottest < largest)
    notes = [_whiskers(result)]
    if exact:
        notes.append("◆ is the exact value.")
    if not all(bar.trusted for bar in bars[:_MOST_BARS]):
        notes.append("A hatched bar is not trusted.")
    if len(gains) > _MOST_BARS:
        notes.append(f"The CSV file has the other {len(gains) - _MOST_BARS:,}.")
    return Ranking(
        title,
        "Point at a bar or a part of the picture to read it in words.",
        " ".join(notes),
        bars[:_MOST_BARS],
        hottest or 1.0,
        scale if hottest else "",
        paint,
    )


def _largest_of_a_part(paint: dict[str, tuple[float, str, str]], model: Model) -> float:
    """The largest shade of a group that the service needs. Beside a storm's, all those would look alike."""
    needed = (model.groups[at].id for at in model.groups_behind(model.up_when))
    return max((abs(paint[name][0]) for name in needed if name in paint), default=0.0)


def _paint(bars: Sequence[RankedBar], gains: Sequence[Gain]) -> dict[str, tuple[float, str, str]]:
    """Each group takes the colour of the first bar that it stands for."""
    painted = {gain.lever.label: gain.lever.painted for gain in gains}
    paint: dict[str, tuple[float, str, str]] = {}
    for bar in bars:
        for group in painted[bar.label]:
            paint.setdefault(group, (bar.shade, bar.sentence, bar.label))
    return paint


def of_cuts(result: Result, model: Model, *, solving: bool = False) -> Ranking:
    hint = "A minimal cut is a set of failures that is just enough to bring the system down."
    if not (cuts := result.cut_shares):
        if model.couplings and (solving or result.phase != "finished"):
            return Ranking("Minimal cuts", hint, "Their shares are being worked out.")
        if not scheme_named(result.settings.scheme).ranks_cuts:
            able = " or ".join(name for name, scheme in SCHEMES.items() if scheme.ranks_cuts)
            advice = f"Only the scheme {able} tells cuts apart. Choose it under More."
            return Ranking("Minimal cuts", hint, advice)
        if result.hits and result.phase == "finished":
            return Ranking("Minimal cuts", hint, "This run followed no cut by itself. The replay shows some.")
        return Ranking("Minimal cuts", hint, "They are ranked here once the run has seen enough outages.")
    together = sum(cut.share.estimate or 0 for cut in cuts)
    precision = "The shares are exact." if cuts[0].share.rel_half_width == 0 else _whiskers(result)
    title, notes = f"Minimal cuts, by their share of the {cuts[0].of}", [precision]
    if together < 0.5:
        title = f"These minimal cuts make only {percent(together)} of the {cuts[0].of}"
        notes.append("The rest is spread over many more, so the ranking of the groups says more than this.")
    elif together < 0.99:
        notes.append(f"These make {percent(together)} together, and other cuts the rest.")
    by_name = {cut_in_words(cut, model, in_full=True): _cut_bar(cut, model, result.trusted) for cut in cuts}
    return Ranking(
        title,
        hint,
        " ".join(notes),
        list(_in_tiers(by_name, cut_tiers(result, model), "no clear share")),
        max(cuts[0].share.estimate or 1.0, 1 - together),  # so that cuts which hardly count stay pale
        picks_first=True,
    )


def _in_tiers(bars: dict[str, RankedBar], ranked: TieredRanking, why_unranked: str) -> Iterator[RankedBar]:
    """The bars, which are given by name, tier by tier. If each has a place of its own, none has a heading."""
    any_level = any(tier.members[1:] for tier in ranked.tiers)
    for tier in ranked.tiers:
        last = tier.place + len(tier.members) - 1
        heading = (
            f"Places {tier.place:,} to {last:,}: too close to call"
            if last > tier.place
            else f"Place {last:,}"
        )
        for at, name in enumerate(tier.names):
            yield replace(bars[name], shade=tier.value, heading=heading * (any_level and at == 0))
    for at, score in enumerate(ranked.unranked):
        yield replace(bars[score.name], heading=f"Not ranked: {why_unranked}" * (at == 0))


def _gain_bar(gain: Gain, sentence: str) -> RankedBar:
    exact = [] if gain.exact is None else [f"◆ {share_and_doubt(gain.exact, gain.half_width)[0]}"]
    texts = [*share_and_doubt(gain.share, gain.half_width), *exact]
    label, groups = gain.lever.label, list(gain.lever.groups)
    return RankedBar(label, groups, gain.share, gain.half_width, texts, sentence, gain.trusted, gain.exact)


def _cut_bar(cut: CutShare, model: Model, trusted: bool) -> RankedBar:
    share, label = cut.share.estimate or 0.0, cut_in_words(cut, model)
    half_width = share * (cut.share.rel_half_width or 0)
    groups = [name for names, _ in cut.clauses for name in names]
    size = f"about {percent(share)}" if share > half_width else f"under {percent(share + half_width)}"
    sentence = f"Losing {label} makes {size} of the {cut.of}."
    if cut.share.rel_half_width == 0:
        return RankedBar(label, groups, share, 0.0, [percent(share)], sentence, trusted=True)
    return RankedBar(label, groups, share, half_width, share_and_doubt(share, half_width), sentence, trusted)


def _whiskers(result: Result) -> str:
    return f"Whiskers are {exact_percent(result.settings.confidence)} intervals."
