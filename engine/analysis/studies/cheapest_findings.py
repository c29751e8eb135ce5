"""The findings of a search for the cheapest design, in words: what to buy, and how sure that is."""

from collections import defaultdict

from engine.analysis.figures import plus_or_minus
from engine.analysis.studies.catalogue import TODAY, Design
from engine.analysis.studies.cheapest import CheapestDesign, Proof
from engine.analysis.studies.findings import StudyAnswer, StudyFindings, TableLine, line_for, no_answer
from engine.analysis.studies.request import MOST_DESIGNS
from engine.analysis.studies.resources import Resource, holdings
from engine.analysis.studies.targets import VERDICT_TONES, VERDICT_WORDS, target_in_words
from engine.analysis.studies.terms import Terms
from engine.analysis.studies.trials import TrialOutcome
from engine.phrases import listed, plural, some

_NAMED = 3
_MOST_UNDECIDED_LISTED = 10
_LIMITS_NAMED = 12


def cheapest_findings(study: CheapestDesign) -> StudyFindings:
    terms, proof, chosen = Terms(study.settings, study.model.time_unit), study.proof(), study.chosen()
    shown = {TODAY, *(run.key for run in study.frontier()), *proof.undecided[:_MOST_UNDECIDED_LISTED]}
    runs = [run for run in study.by_cost() if run.key in shown]
    return StudyFindings(
        _answer(study, proof, terms),
        ["Add", "Cost", terms.heading],
        [_line(study, run, [each.key for each in runs[:at]], terms, chosen) for at, run in enumerate(runs)],
        footnote=f"These are the best for the money of {len(study.best()):,} designs run. {_limits(study)}",
        method=[
            "The search first buys the most gain for the money, one item at a time, until a design meets the "
            "target. It then runs every cheaper design, if they fit in its limit of "
            f"{study.most_designs:,} designs. If not, it takes each purchase back in turn, and tries others.",
            "It never takes it that more is better: an extra unit also fails, and draws on the crews and the "
            "stock. So the search is complete only if every cheaper design was run, and misses.",
            f"A design's first run meets or misses the target only if its interval, made {study.wider:.1f} "
            "times as wide to allow for the number of designs, does. A closer call that could change the "
            "choice is run once more, five times as precisely, and judged by that interval alone.",
            "A new unit runs like the others. In a group that keeps units on standby, it is one of those.",
        ],
    )


def money(amount: float) -> str:
    return f"{amount:,.12g}" if amount < 1e12 else f"{amount:.4g}"


def design_in_words(study: CheapestDesign, design: Design, most: int = _NAMED) -> str:
    """Such as `1 unit in pumps and 2 parts in shelf`."""
    extras = study.catalogue.extras(design)
    words = (plural(count, each.resource.noun) + each.resource.place(study.model) for each, count in extras)
    return listed(words, most=most) or "Nothing"


def _line(
    study: CheapestDesign, run: TrialOutcome[Design], above: list[Design], terms: Terms, chosen: Design | None
) -> TableLine:
    """A design's row. A long one names only what it adds to the row above, if it has all of that."""
    words, rest = design_in_words(study, run.key), list(run.key)
    if len(set(rest)) > _NAMED and all(rest.count(at) >= above[-1].count(at) for at in above[-1]):
        for at in above[-1]:
            rest.remove(at)
        words = f"The above, and {design_in_words(study, tuple(rest))}" if above[-1] else words
    verdict, is_chosen = study.verdict_on(run), run.key == chosen
    cells = [
        (words, "today" * (run.key == TODAY)),
        (money(study.catalogue.cost(run.key)), ""),
        (terms.figure(run.interval), plus_or_minus(run.interval)),
    ]
    badge = "chosen" if is_chosen and study.finished else VERDICT_WORDS[verdict]
    return line_for(study, run, cells, badge=badge, tone=VERDICT_TONES[verdict], marked=is_chosen)


def _answer(study: CheapestDesign, proof: Proof, terms: Terms) -> StudyAnswer:
    chosen, frontier, target = study.chosen(), study.frontier(), target_in_words(study.target, terms)
    if chosen is None and not (study.ending == "done" and frontier):
        return no_answer(study, "Looking for a design that meets the target…")
    shown = frontier[-1].key if chosen is None else chosen
    cost = money(study.catalogue.cost(shown))
    if chosen is None:
        figure = "No design" if proof.complete else "No design found"
        words = f"within the limits meets {target}" if proof.complete else f"that is sure to meet {target}"
        best = f"adds {design_in_words(study, shown)}, for {cost}" if shown else "is today's"
        detail = f"The best that was run {best}. {_next_step(study, shown)}"
    elif chosen == TODAY:
        figure, words, detail = "Nothing to buy:", f"today's design meets {target}", ""
    else:
        figure = cost
        words = f"is the {'least it costs' if proof.complete else 'lowest cost found'} to meet {target}"
        detail = f"Add {design_in_words(study, chosen, most=len(chosen))}."
    runs = study.best()
    titles = {shown: "Best found" if chosen is None else "With these", TODAY: "Today"}
    beside = [
        (titles[each], terms.with_doubt(runs[each].interval), VERDICT_WORDS[study.verdict_on(runs[each])])
        for each in sorted(titles)
    ]
    if chosen != TODAY:
        beside.append(("Search", *_standing(study, proof)))
    warning = _gaps(study, proof) if study.finished else ""
    return StudyAnswer(figure, words, detail, beside, warning=warning)


def _next_step(study: CheapestDesign, best: Design) -> str:
    if len(study.best()) >= study.most_designs:
        return f"The search stopped at its limit of {study.most_designs:,} designs, which can be raised."
    if any(count == offer.limit for offer, count in study.catalogue.extras(best)):
        return "It is at the limit of what may be added, so a higher limit may help."
    return "It may take other items, faster repairs or fewer failures."


def _standing(study: CheapestDesign, proof: Proof) -> tuple[str, str]:
    """Whether the search is complete, and the small print."""
    kind = "design" if study.chosen() is None else "cheaper design"
    missing = f"{plural(proof.missing, kind)} {'misses' if proof.missing == 1 else 'miss'}"
    if proof.complete:
        return "Complete", f"all {missing}" if proof.missing > 1 else missing
    if not study.finished:
        return "Going on", missing
    return "Not complete" if proof.not_run else "Not settled", missing


def _gaps(study: CheapestDesign, proof: Proof) -> str:
    """What keeps the search from being complete."""
    kind, gaps = "design" if study.chosen() is None else "cheaper design", []
    if proof.undecided:
        run = study.best()[design := proof.undecided[0]]
        which = f"{design_in_words(study, design)}, for {money(study.catalogue.cost(design))}"
        why = "is too close to the target to call" if run.trusted else "is not trusted"
        others = f" So may {plural(len(proof.undecided) - 1, 'other')}." * (len(proof.undecided) > 1)
        subject = f"Adding {which}," if design else "Today's design"
        gaps.append(f"{subject} may meet the target: its run {why}.{others}")
    if proof.not_run:
        many = (
            f"Over {MOST_DESIGNS:,} {kind}s" if proof.not_run > MOST_DESIGNS else plural(proof.not_run, kind)
        )
        gaps.append(f"{many} {'was' if proof.not_run == 1 else 'were'} not run.")
        needed = len(study.best()) + proof.not_run
        if study.ending == "done" and needed <= MOST_DESIGNS:
            gaps.append(f"That takes a limit of about {needed:,} designs.")
        if proof.floor > study.catalogue.offers[0].price:
            gaps.append(f"Nothing below {money(proof.floor)} meets the target.")
    return " ".join(gaps)


def _limits(study: CheapestDesign) -> str:
    """The bounds of the search, in words."""
    model, offers = study.model, study.catalogue.offers
    alike: defaultdict[tuple[str, int], list[Resource]] = defaultdict(list)
    for offer in sorted(offers, key=lambda offer: offer.resource.noun == "part"):
        alike[offer.resource.noun, offer.limit].append(offer.resource)
    limits = []
    for (noun, limit), resources in alike.items():
        holders = {"unit": "group", "crew": "pool", "part": "stock"}[noun]
        place = (
            f" in each of {plural(len(resources), holders)}" if resources[1:] else resources[0].place(model)
        )
        limits.append(plural(limit, noun) + place)
    limits[_LIMITS_NAMED:] = ["and parts in other stocks"] * bool(limits[_LIMITS_NAMED:])
    words = f"A design takes nothing away, and adds only priced items, at most: {'; '.join(limits)}."
    on_offer = {offer.resource for offer in offers}
    idle = [each for each, held in holdings(model).items() if held.price is not None and each not in on_offer]
    names = some(f"{each.noun}s{each.place(model)}" for each in idle)
    return words + f" Left out, as they never fail or have no room to grow: {names}." * bool(idle)
