"""Whatever has happened to a file, it is read or it is refused with one clear `InputError`.

DAMAGE_ROUNDS=100 in the environment runs a hundred times as many cases.
"""

import math
import os
import random
import re
from collections import Counter

import pytest

from engine.editing.missing import draft_from_text, is_draft, outline, still_missing
from engine.editing.paste import paste
from engine.errors import InputError
from engine.formats.export import graphml, links_csv
from engine.formats.importing.answers import Answers
from engine.formats.importing.draft import draft_model
from engine.formats.model_file import document_from_text, document_to_text, is_model_file, model_from_text
from engine.formats.readers.detect import read_network
from engine.formats.text import decode
from engine.model.sla import parse_sla
from engine.model.units import parse_number, parse_rate, parse_time
from tests.limits.samples import MODEL, MODELS, NETWORKS, SHEET, TABLE, workbook_parts, zipped

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", "1"))
ANY_LENGTH = math.inf  # what was typed in a field is quoted whole
ODD_VALUES = [
    text.encode()
    for text in (
        *("", " ", "0", "-1", "0.5", "1e308", "-1e308", "1e999", "1e-320", "1e308/s", "1e308 yr", "1/0"),
        *("nan", "NaN", "-Infinity", "9" * 30, "9" * 5000, "x" * 5000, "1,200", "²", "٣", "4 h", "5%"),
        *("null", "true", "[]", "{}", "[[1], {}]", '{"a": [1]}', '"a"', '""', "all", "a", "well", "*usual"),
        *('"\\ud800"', '"\\u0000"', '"\\x85"', "\0", "\n", "\t", '"', "&#0;", f"&#{'9' * 5000};", "<a/>"),
        *("!!binary x", "? [a]", "---", "<<", "=1+1", "\u202e", "😀"),
    )
]
_VALUE = re.compile(rb'"[^"\n]*"|\[[^][]*\]|\{[^{}]*\}')
_WORD = re.compile(rb"[\w.]+")
_NUMBER = re.compile(rb"\d[\d.]*")


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        data = _damaged_once(data, rng) if data else data
    return data


def _damaged_once(data, rng):
    at, lines = rng.randrange(len(data)), data.splitlines(keepends=True)
    one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    match rng.randrange(10):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        case 2:
            lines[one], lines[other] = lines[other], lines[one]
        case 3:
            lines[one] *= rng.choice([0, 2, 30])
        case _:
            values = list(rng.choice([_VALUE, _WORD, _NUMBER]).finditer(data))
            start, end = rng.choice(values).span() if values else (at, at)
            elsewhere = [value[0] for value in values] if values and rng.random() < 0.2 else ODD_VALUES
            return data[:start] + rng.choice(elsewhere) + data[end:]
    return b"".join(lines)


def survives(read, make, cases, longest=2500):
    """Some cases must be read and some refused, or the damage is too light or too heavy to show anything."""
    outcomes = Counter()
    for seed in range(cases * ROUNDS):
        given = make(random.Random(seed))
        try:
            read(given)
            refusal = None
        except InputError as error:
            refusal = str(error)
        except Exception as error:
            error.add_note(f"with seed {seed}: {given[:2000]!r}")
            raise
        assert refusal is None or 10 < len(refusal) < longest, (seed, given[:2000])
        outcomes["read" if refusal is None else "refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 0.03 * outcomes.total()


def as_text(data):
    return data.decode(errors="replace")


def can_be_saved(document):
    assert document_from_text(decode(document_to_text(document).encode(), "saved")) == document


def open_file(data, name):
    """As far as the command line and the upload take a file, and on to the downloads."""
    if is_model_file(data, name):
        text = decode(data, name)
        if is_draft(document := document_from_text(text, name)):
            still_missing(document)
            outline(document)
        model = model_from_text(text, name)
    else:
        answers = Answers(defaults={"mttf": "1 yr", "mttr": "4 h"}, cut_rate="2")
        if name == "depots.csv":
            answers = Answers(shared={"risk_mttf": {"": "9 yr"}, "risk_mttr": {"": "1 d"}})
        draft = draft_model(read_network(data, name), answers, name)
        if (model := draft.model) is None:
            raise InputError(draft.questions[0].text)
        document = draft.document
    document_to_text(document).encode()
    links_csv(model)
    graphml(model)


@pytest.mark.parametrize("name", [*MODELS, *NETWORKS])
def test_a_damaged_file(name):
    sound = (MODELS | NETWORKS)[name].encode()
    open_file(sound, name)
    survives(lambda data: open_file(data, name), lambda rng: damaged(sound, rng), 150)


def test_a_damaged_workbook():
    parts = workbook_parts()

    def make(rng):
        if rng.random() < 0.2:
            return damaged(zipped(parts), rng)
        name = rng.choice([SHEET, rng.choice(list(parts))])
        return zipped(parts | {name: damaged(parts[name].replace(b"><", b">\n<"), rng)})

    survives(lambda data: open_file(data, "n.xlsx"), make, 80)


def test_damaged_text_in_the_yaml_view():
    before = document_from_text(MODEL)

    def read(text):
        draft = draft_from_text(text, before)
        assert is_draft(draft)
        can_be_saved(draft)

    survives(read, lambda rng: as_text(damaged(MODEL.encode(), rng)), 120)


@pytest.mark.parametrize("section", ["links", "components"])
def test_a_damaged_table_that_is_pasted(section):
    before, sound = document_from_text(MODEL), TABLE.encode()

    def read(text):
        still_missing(paste(before, section, text).document)

    survives(read, lambda rng: as_text(damaged(sound, rng)), 100, ANY_LENGTH)


@pytest.mark.parametrize(
    ("parse", "sound"),
    [
        (parse_number, ["1e-5", "1/2000", "2.5%"]),
        (parse_rate, ["0.5/yr", "250 FIT", "2 per month", "1/(4 s)"]),
        (parse_time, ["4 h", "1/2 min", "2 years"]),
        (
            lambda text: parse_sla(text).unavailability,
            ["99.999% per month", "1 h 5 min down a year", "4 nines per 2 quarters", "0.1% downtime in 30 d"],
        ),
    ],
    ids=["number", "rate", "time", "SLA"],
)
def test_a_damaged_number(parse, sound):
    def read(text):
        assert math.isfinite(parse(text))

    survives(read, lambda rng: as_text(damaged(rng.choice(sound).encode(), rng)), 1000, ANY_LENGTH)
