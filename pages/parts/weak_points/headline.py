"""The headline: what to mend first, and what that gains."""

from collections.abc import Sequence
from html import escape
from typing import get_args

from engine.analysis.figures import exact_percent, percent, plain_terms, plus_or_minus
from engine.analysis.weak_points.gain_words import (
    effect,
    noun_for,
    remedies,
    rivals_in_words,
    share_and_doubt,
    side_in_words,
)
from engine.analysis.weak_points.gains import (
    Gain,
    cut_tiers,
    gain_tiers,
    levers_named,
    points_of,
    ranked_gains,
    step_for,
)
from engine.analysis.weak_points.tiers import Tier, TieredRanking
from engine.model.system import Model, Rate
from engine.phrases import listed, sentence
from engine.results import Result

_MOST_NAMED = 5


def answer_html(result: Result, model: Model, *, stale: bool) -> str:
    answered = result.settings.measure in result.sensitivities
    body = _answer(result, model) if answered else _no_answer(result)
    state = " rs-stale" * stale + " rs-unproven" * (not result.trusted)
    cautions = [sentence(result.error)] if result.error and answered else []
    warnings = "".join(
        f'<p class="rs-doubt" role="status">{escape(words)}</p>' for words in (*cautions, *result.warnings)
    )
    return f'<section class="rs-answer rs-weakest{state}">{body}{warnings}</section>'


def _answer(result: Result, model: Model) -> str:
    measure, interval = result.settings.measure, result.interval
    points = points_of(result, model)
    step, width = step_for(points), interval.rel_half_width or 0
    gains = {side: ranked_gains(points, measure, side, {}) for side in get_args(Rate)}
    ranked = {side: gain_tiers(own, result.settings.confidence) for side, own in gains.items()}
    sides = list(gains)
    if _clearly_better(ranked["repair"].leaders, ranked["failure"].leaders):
        sides.reverse()
    leading, other = sides
    figure, words = plain_terms(measure, interval.estimate or 0, width, model.time_unit)
    facts = [("As it stands", figure, ", ".join(filter(None, (words, plus_or_minus(interval)))))]
    if best := ranked[other].leaders:
        many = f"any of {len(best.names):,} {noun_for(gains[other])}s"
        whose = many if best.names[1:] else f"“{best.names[0]}”"
        action = side_in_words(other, step, gains[other])
        facts.append((action, effect(best.value, measure), f"at best, for {whose}"))
    if cuts := cut_tiers(result, model).leaders:
        title = f"Each of {len(cuts.names):,} largest cuts" if cuts.names[1:] else "Largest cut"
        facts.append((title, f"{percent(cuts.value)} of the {result.cut_shares[0].of}", listed(cuts.names)))
    items = "".join(
        f"<div><dt>{title}</dt><dd>{value}</dd>"
        f'<dd title="{escape(note)}"><small>{escape(note)}</small></dd></div>'
        for title, value, note in facts
    )
    headline = _headline(ranked[leading], gains[leading], step, result)
    return f'<div class="rs-headline">{headline}</div><dl>{items}</dl>'


def _clearly_better(shorter: Tier | None, fewer: Tier | None) -> bool:
    """Whether shorter repairs should lead in place of fewer failures.

    The two gains are often equal but for noise, and the headline should not flip at each refresh.
    """
    if shorter is None or fewer is None:
        return shorter is not None
    doubt = sum(max(score.half_width for score in tier.members) for tier in (shorter, fewer))
    return shorter.value - fewer.value > 2 * doubt


def _headline(ranked: TieredRanking, gains: Sequence[Gain], step: float, result: Result) -> str:
    if (best := ranked.leaders) is None:
        nothing = f"No {noun_for(gains)} stands out"
        why = "No gain can be told from zero." if result.trusted else "Only a trusted run is ranked."
        return f'<p class="rs-waiting">{nothing}</p><small>{why}</small>'
    confidence = f"at {exact_percent(result.settings.confidence)} confidence"
    figure, doubt = share_and_doubt(best.value, max(score.half_width for score in best.members))
    action = remedies(levers_named(best.names, gains), step, _in_bold, _MOST_NAMED, escape)
    details = [f"{figure} {doubt} points {confidence}"]
    if best.names[1:]:
        least, most = (pick(best.members, key=lambda score: score.value) for pick in (min, max))
        low, high = percent(least.value - least.half_width), percent(most.value + most.half_width)
        details = [
            f"Too close to call among these {len(best.names):,}",
            f"their intervals span {low} to {high}",
        ]
    if ranked.rivals:
        details.append(rivals_in_words(ranked.rivals, gains))
    return (
        f"<p><strong>{effect(best.value, result.settings.measure)}</strong> "
        f"from {action}</p><small>{' · '.join(details)}</small>"
    )


def _in_bold(name: str) -> str:
    return f"<b>{escape(name)}</b>"


def _no_answer(result: Result) -> str:
    if result.error:
        headline, detail = "This could not run", sentence(result.error)
    elif result.phase == "finished":
        headline = "Too few outages to rank anything"
        detail = "" if result.doubts else "Give it more time, with the scheme auto."
    elif result.phase == "compiling":
        headline, detail = "Compiling the simulator…", "This happens once. Later runs start at once."
    else:
        headline, detail = "Looking for the weak points…", "They appear once enough outages have been seen."
    return (
        f'<div class="rs-headline"><p class="rs-waiting">{headline}</p><small>{escape(detail)}</small></div>'
    )
