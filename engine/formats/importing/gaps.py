"""Rates that the file lacks: they are asked for, or taken from the user's defaults with a note."""

from collections.abc import Mapping, Sequence

from engine.formats.importing.answers import Answers, Topic
from engine.formats.importing.value_reader import Keys, ValueReader
from engine.formats.network import FileLink
from engine.formats.roles import FAILURE, PROBABILITY, REPAIR
from engine.model.units import parse_rate
from engine.phrases import plural, some


def ask_for_missing(
    rows: Sequence[FileLink], groups: list[Keys], reader: ValueReader, answers: Answers, noun: str
) -> None:
    def has(row: FileLink, roles: tuple[str, ...]) -> bool:
        return any(reader.has(role, row.cells) for role in roles)

    def settle(topic: Topic, what: str, lacking: list[FileLink], default: str | None) -> None:
        which = f"{plural(len(lacking), noun)} ({some(row.place for row in lacking)})"
        gap = f"The file gives {what} for {f'any {noun}' if len(lacking) == len(rows) else which}"
        if lacking and not default:
            remarks.ask(topic, f"{gap}.")
        elif default and not lacking:
            remarks.note(f"No {noun} needs the default {default}.")
        elif default and len(lacking) < len(rows):
            remarks.note(f"{gap}; used {default}.")

    remarks = reader.remarks
    default_failure = _typed(answers.defaults, FAILURE)
    no_failure, no_repair, static = [], [], 0
    for row, keys in zip(rows, groups, strict=True):
        if "failure_rate" not in keys and not has(row, FAILURE):
            if has(row, PROBABILITY) and not default_failure:
                static += 1
                continue
            no_failure.append(row)
        never_fails = "failure_rate" in keys and parse_rate(keys["failure_rate"]) == 0
        is_settled = never_fails or keys.get("repairable") is False
        if not is_settled and not has(row, REPAIR):
            no_repair.append(row)

    no_length = " and no length above zero" if answers.cut_rate else ""
    settle("failure", f"no failure rate{no_length}", no_failure, default_failure)
    settle("repair", "no repair time", no_repair, _typed(answers.defaults, REPAIR))
    if answers.cut_rate and all(has(row, FAILURE) for row in rows):
        remarks.note(f"Every {noun} has a failure rate of its own, so none comes from its length.")
    if static:
        remarks.note(f"With only a probability for {plural(static, noun)}, just static measures will run.")
    if "capacity" in reader.columns and (bare := sum(not has(row, ("capacity",)) for row in rows)):
        remarks.note(f"The file gives no capacity for {plural(bare, noun)}; the default is 1.")


def _typed(defaults: Mapping[str, str], family: tuple[str, ...]) -> str | None:
    return next((f"{key} {defaults[key]}" for key in family if key in defaults), None)
