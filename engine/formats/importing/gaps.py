"""What links lack once the file is read: asked for, or filled from the user's defaults and noted."""

from collections.abc import Mapping

from engine.formats.importing.answers import Answers, Remarks, Topic
from engine.formats.importing.values import Keys, ValueReader
from engine.formats.importing.wiring import Link
from engine.formats.roles import FAILURE, PROBABILITY, REPAIR
from engine.model.units import parse_rate
from engine.phrases import plural, some


def ask_for_missing(links: list[Link], groups: list[Keys], reader: ValueReader, answers: Answers) -> None:
    def has(link: Link, roles: tuple[str, ...]) -> bool:
        return any(reader.has(role, link.cells) for role in roles)

    remarks = reader.remarks
    default_failure = _typed(answers.defaults, FAILURE)
    no_failure, no_repair, static = [], [], 0
    for link, keys in zip(links, groups, strict=True):
        if "failure_rate" not in keys and not has(link, FAILURE):
            if has(link, PROBABILITY) and not default_failure:
                static += 1
                continue
            no_failure.append(link)
        never_fails = "failure_rate" in keys and parse_rate(keys["failure_rate"]) == 0
        if not never_fails and not has(link, REPAIR):
            no_repair.append(link)

    no_length = " and no length above zero" if answers.cut_rate else ""
    _settle("failure", f"no failure rate{no_length}", no_failure, len(links), default_failure, remarks)
    _settle("repair", "no repair time", no_repair, len(links), _typed(answers.defaults, REPAIR), remarks)
    if answers.cut_rate and all(has(link, FAILURE) for link in links):
        remarks.note("Every link has a failure rate of its own, so none comes from its length.")
    if static:
        remarks.note(f"With only a probability for {plural(static, 'link')}, just static measures will run.")
    if "capacity" in reader.columns and (bare := sum(not has(link, ("capacity",)) for link in links)):
        remarks.note(f"The file gives no capacity for {plural(bare, 'link')}; the default is 1.")


def _typed(defaults: Mapping[str, str], family: tuple[str, ...]) -> str | None:
    return next((f"{key} {defaults[key]}" for key in family if key in defaults), None)


def _settle(
    topic: Topic, what: str, lacking: list[Link], total: int, default: str | None, remarks: Remarks
) -> None:
    which = f"{plural(len(lacking), 'link')} ({some(link.place for link in lacking)})"
    gap = f"The file gives {what} for {'any link' if len(lacking) == total else which}"
    if lacking and not default:
        remarks.ask(topic, f"{gap}.")
    elif default and not lacking:
        remarks.note(f"No link needs the default {default}.")
    elif default and len(lacking) < total:
        remarks.note(f"{gap}; used {default}.")
