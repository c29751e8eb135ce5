"""What an answer rests on: the model's rules and what it leaves out in sentences, and its figures in a table.

All of it is plain text, which whoever shows it must escape.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.analysis.field_usage import Usage
from engine.analysis.figures import duration, exact_duration
from engine.analysis.studies.upgrades import surroundings
from engine.measures import MEASURES, STATIC
from engine.model.system import WHOLE_SYSTEM, Group, Model
from engine.model.units import HOURS
from engine.phrases import listed, shortened, some
from engine.reporting.condition_words import condition_in_words
from engine.reporting.dependency_words import (
    couplings_in_words,
    dependence_in_words,
    pools_with_a_queue,
    repairs_in_words,
    without_empty_columns,
)
from engine.snapshot.chances import snapshot_notes

_MOST_IN_A_ROW = 30
_MOST_CAUSES = 8
# Six nines: one hour down in 114 years. Few real systems are spared every outside cause for so long.
_VERY_SMALL = 1e-6


class Omission(NamedTuple):
    cause: str  # a few words to list in a sentence; empty if it is no further cause of outages
    sentence: str


def left_out(model: Model) -> list[str]:
    """What the model leaves out, in sentences, with the further causes of outages first."""
    return [omission.sentence for omission in _omissions(model)]


def small_figure_remark(
    model: Model, value: float | None, measure: str = "unavailability", *, in_general: bool = False
) -> str:
    """A caution to stand beside a figure so good that causes outside the model will dominate it.

    It is empty for any other figure. A model without rates may pass its chance to be down as it is.
    With `in_general` it suits a table, in which this figure is one of several.
    """
    if not value or not 0 < (share := _as_share(model, value, measure)) < _VERY_SMALL:
        return ""
    causes = listed([omission.cause for omission in _omissions(model) if omission.cause])
    if in_general:
        return (
            f"In practice, causes that the model leaves out will dominate the rarest failures here: {causes}."
        )
    remark = f"In practice, causes that the model leaves out will dominate so rare a failure: {causes}."
    if model.without_rates or not measure.endswith("unavailability"):
        return remark
    return f"{remark} One hour lost to them in {duration(1 / share)} would double the downtime."


def _as_share(model: Model, value: float, measure: str) -> float:
    """The figure on the scale of an unavailability, with an hour for each outage; 0 if it has none."""
    hours = HOURS[model.time_unit]
    match measure:
        case "mttf" | "mtbf":
            return 1 / (value * hours)
        case "failure-frequency":
            return value / hours
    return value if measure != "gamma" and MEASURES[measure].dimension == "probability" else 0.0


def _omissions(model: Model) -> Iterator[Omission]:
    failing = [model.groups[at] for at in sorted(model.failing)]
    yield from _perfect_parts(
        model, {group.id for group in model.groups if group.depends_on}.union(group.id for group in failing)
    )
    yield _other_common_causes(model, failing)
    if not model.without_rates:
        yield from _switch_overs(model)
    yield Omission(
        "human error",
        "Planned maintenance, human error, software faults and attacks count only as far as the parts' own "
        "figures include them.",
    )
    if model.without_rates:
        yield Omission(
            "", "The model lacks rates, so it says nothing of how often outages come, or how long."
        )
        return
    weather = surroundings(model)
    if waits := _waits_left_out(model, [g for g in failing if g.repairable and g.id not in weather]):
        yield Omission("", waits)
    if "rate_factors" in model.features:
        yield Omission("", "Nothing wears out, and a failure rate changes only as the model states.")
    else:
        yield Omission(
            "", "Rates are constant: nothing wears out, and no season or load makes failures likelier."
        )


def _other_common_causes(model: Model, failing: Sequence[Group]) -> Omission:
    stated = []
    if not model.without_rates:
        stated += [shortened(cause.id) for cause in model.common_causes]
        if with_beta := [group.id for group in failing if group.beta and group.count > 1]:
            stated.append(f"the beta factor of {some(with_beta)}")
        if causes := [shortened(group.id) for group in failing if group.propagates]:
            stated.append(f"that a failure of {listed(causes, 'or')} may take other units down")
    if dependents := [group.id for group in model.groups if group.depends_on]:
        stated.append(f"the loss of what {some(dependents)} depend{'s' * (len(dependents) == 1)} on")
    if stated:
        causes_are = "causes are" if stated[1:] else "cause is"
        words = listed(stated, most=_MOST_CAUSES)
        return Omission(
            "other common causes",
            f"The only common {causes_are} {words}. No other event strikes several units at once.",
        )
    are_linked = not model.without_rates and {"rate_factors", "standby_for", "fails_while_down"} & {
        *model.features
    }
    example = "cut duct, storm" if model.links else "fire, flood"
    return Omission(
        "common causes",
        f"{'' if are_linked else 'Units fail independently. '}There is no common cause: no {example} or loss "
        "of power takes several units down at once.",
    )


def _switch_overs(model: Model) -> Iterator[Omission]:
    standing_by = [
        group
        for at, group in enumerate(model.groups)
        if group.standby_for or (group.active < group.count and at in model.failing)
    ]
    sure = [group.id for group in standing_by if not group.start_failure]
    if sure:
        spare = "A spare on standby" if len(sure) == len(standing_by) else f"A spare of {some(sure)}"
        yield Omission("failed switch-overs", f"{spare} takes over at once, and never fails to start.")
    elif standing_by:
        yield Omission("", "A spare that starts takes over at once, with no break in service.")


def _waits_left_out(model: Model, repaired: Sequence[Group]) -> str:
    if not repaired:
        return ""
    has_queue = bool(pools_with_a_queue(model))
    words = "Crews are unlimited. " * (not has_queue)
    crew = [] if has_queue or "start_at" in model.features else ["a crew"]
    if never := listed([*crew, *["a spare part"] * (not model.stocks)], "or"):
        words += f"No repair ever waits for {never}. "
    if model.stocks and (unstocked := [group.id for group in repaired if not group.stock]):
        words += f"No repair of {some(unstocked)} waits for a spare part."
    return words.strip()


def _perfect_parts(model: Model, fallible: set[str]) -> Iterator[Omission]:
    """`fallible` has the ids of the groups that can go down, by a failure or with what they depend on."""
    failing_nodes = {group.id for group in model.groups if group.kind == "node"} & fallible
    nodes = [node.id for node in model.nodes if node.id not in failing_nodes]
    if nodes and not failing_nodes:
        yield Omission(
            "failures of nodes", "Nodes cannot fail: no site and no equipment in one is ever lost."
        )
    elif nodes:
        words = f"Of the {len(model.nodes):,} nodes, {len(nodes):,} cannot fail: {some(nodes)}."
        yield Omission("failures of the other nodes", words)
    others = [g for g in model.groups if g.id not in fallible and g.kind != "node"]
    if model.links and len(others) == len(model.links) and all(g.kind == "link" for g in others):
        yield Omission("failures of links", "Links cannot fail.")
    elif others:
        yield Omission("failures of parts taken as perfect", f"{some(g.id for g in others)} cannot fail.")


def assumptions_of(usage: Usage) -> list[str]:
    """The rules by which the answers were worked out. `left_out` has what the model lacks."""
    model, questions = usage.model, usage.questions
    subject = "The system" if model.service == WHOLE_SYSTEM else f"The service “{model.service}”"
    lines = [
        f"{subject} is up while {condition_in_words(model.up_when, model)}.",
        *dependence_in_words(model),
    ]
    if follows_time(usage):
        lines.append("Times to failure and to repair are exponential, and a repaired unit is as new.")
        lines += [*couplings_in_words(model), *repairs_in_words(model)]
    for asked in questions:
        if asked.measure == STATIC:
            basis, *ignored = snapshot_notes(model, asked.horizon)
            if follows_time(usage):  # or it would seem to hold for the other answers too
                basis = f"In a snapshot, {basis[0].lower()}{basis[1:]}"
            lines += [basis, *ignored]
        elif asked.horizon is not None or asked.measure == "mttf":
            lines.append("A mission, or the time to the first outage, starts with every unit working.")
        else:
            lines.append("Downtime and the number of outages are averages over the long run.")
    lines.append(
        "The figures for each part are taken as exact. An interval covers the simulation's own error, and "
        "not an error in those figures, or a cause of failure that the model leaves out."
    )
    return list(dict.fromkeys(lines))


def follows_time(usage: Usage) -> bool:
    """Whether any of the answers follows failures and repairs through time, as a snapshot does not."""
    return any(asked.measure != STATIC for asked in usage.questions)


def parts_of(usage: Usage) -> list[dict[str, str]]:
    """A table of the parts' figures that the answers depend on. Parts that are alike share a row."""
    alike: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for group, read in zip(usage.model.groups, usage.of_groups, strict=True):
        if read:
            alike.setdefault(tuple(_figures(group, usage.model, read).items()), []).append(group.id)
    rows = [{"Part": listed(names, most=_MOST_IN_A_ROW), **dict(figures)} for figures, names in alike.items()]
    return without_empty_columns(rows)


def _figures(group: Group, model: Model, read: frozenset[str]) -> dict[str, str]:
    hours = HOURS[model.time_unit]
    units = f"{group.need:,} of {group.count:,}" if "need" in read else f"has {group.count:,}"
    lifetime = exact_duration(hours / group.failure_rate) if group.failure_rate else ""
    repair = exact_duration(hours * group.mean_repair_time) if group.modes else ""
    victims = [f"{victim.to} ({victim.probability:g})" for victim in group.propagates]
    spares = "all" if group.standby_for else f"{group.count - group.active:,}"
    standby = f"{spares}, at {group.standby_factor:g} of the rate"
    modes = f", in {len(group.modes)} modes" if group.modes[1:] else ""
    chance = "" if group.down_probability is None else f"{group.down_probability:g}"
    goes_down = model.index[group.id] in model.failing or group.depends_on
    by_field = {
        "count": ("Units needed", units if group.count > 1 else ""),
        "failure_rate": ("Mean time to fail", lifetime or ("not by itself" if goes_down else "never fails")),
        "modes": ("Mean time to repair", repair + modes),
        "down_probability": ("Down probability", chance),
        "standby_factor": ("On standby", standby),
        "propagates": ("Takes down (chance)", listed(victims)),
        "capacity": ("Capacity", f"{group.capacity:g}" if group.capacity != 1 else ""),
        "priority": ("Priority", str(group.priority or "")),
    }
    figures = {heading: figure if field in read else "" for field, (heading, figure) in by_field.items()}
    if "failure_rate" in read and not group.repairable:
        figures["Mean time to repair"] = "never repaired"
    return figures
