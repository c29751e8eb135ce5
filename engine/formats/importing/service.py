"""Rows that a file marks as out of service, such as an open tie line or a cable that is only planned."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.errors import InputError
from engine.formats.cells import cell_text, is_blank, yes_or_no
from engine.formats.importing.answers import Answers, Remarks
from engine.formats.network import FileLink, Network
from engine.phrases import plural, quoted, some

_IN = re.compile(
    "in|in ?service|in use|active|on|up|online|enabled|connected|operational|operating|running|live|existing"
    "|installed|energi[sz]ed|working|ok|duty|standby"
)
_OUT = re.compile(
    "out|out of service|oos|not in (service|use)|inactive|off|offline|disabled|disconnected|planned|proposed"
    "|future|retired|removed|decommissioned|abandoned|de ?energi[sz]ed|under construction"
)
# An open switch carries nothing, and an open valve or road does.
_EITHER = re.compile(r"(normally )?(open|closed)|n ?[oc]")
_NEGATIVE_HEADING = re.compile("out.?of.?service|disabled|normally.?open", re.IGNORECASE)
_DOUBTFUL_HEADING = re.compile("open|closed", re.IGNORECASE)


def states(network: Network, column: str) -> list[str]:
    """The column's different values, each as it is first spelled."""
    texts = dict.fromkeys(cell_text(link.cells.get(column, "")) for link in network.links)
    by_word: dict[str, str] = {}
    for text in texts:
        if not is_blank(text):
            by_word.setdefault(_word(text), text)
    return list(by_word.values())


def could_be_states(texts: Iterable[str]) -> bool:
    """Whether values can mean in or out of service: `State` may hold Texas, and `Active` a count."""
    words = {_word(text) for text in texts}
    if any(word.isdigit() and int(word[:9] if word.isascii() else 2) > 1 for word in words):
        return False
    known = sum(_is_in(word, "") is not None or bool(_EITHER.fullmatch(word)) for word in words)
    return known > 0 and 4 * known >= len(words)


def in_service(network: Network, columns: Mapping[str, str], answers: Answers, remarks: Remarks) -> Network:
    """The network without the rows that are marked as out of service."""
    if (column := columns.get("in_service")) is None:
        if answers.out_of_service:
            raise InputError("values are given for out of service, but no column is read as in_service")
        return network
    values = states(network, column)
    meanings = {_word(value): _is_in(_word(value), column) for value in values}
    if answers.out_of_service is not None:
        if strays := [value for value in answers.out_of_service if _word(value) not in meanings]:
            raise InputError(f"'{column}' never says {quoted(strays)}; it has {quoted(values, 9)}")
        told = set(map(_word, answers.out_of_service))
        meanings = {word: word not in told and meaning is not False for word, meaning in meanings.items()}
    elif None in meanings.values() and len(meanings) > 1:
        doubtful = quoted((value for value in values if meanings[_word(value)] is None), 9)
        remarks.ask("service", f"'{column}' has {doubtful}. Which of these, if any, mean out of service?")

    def is_out(row: FileLink) -> bool:
        return meanings.get(_word(cell_text(row.cells.get(column, "")))) is False

    if not (out := [row.place for row in network.links if is_out(row)]):
        return network
    if len(out) == len(network.links):
        raise InputError(f"'{column}' marks everything as out of service")
    remarks.note(f"Left out {plural(len(out), 'row')} that '{column}' marks as out of service: {some(out)}.")
    return replace(network, links=[row for row in network.links if not is_out(row)])


def _word(text: str) -> str:
    return " ".join(re.sub(r"[_/-]|\.(?!\d)", " ", text.lower()).split())


def _is_in(word: str, heading: str) -> bool | None:
    """Whether a value under this heading means in service, or None if that is unclear."""
    if (is_yes := yes_or_no(word)) is not None:
        if _NEGATIVE_HEADING.search(heading):
            return not is_yes
        return None if _DOUBTFUL_HEADING.search(heading) else is_yes
    return True if _IN.fullmatch(word) else False if _OUT.fullmatch(word) else None
