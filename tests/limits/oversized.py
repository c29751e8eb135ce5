"""Files past the limits, each with what its refusal must say."""

import json
import struct

from engine.model import limits
from tests.limits.samples import SHEET, workbook_parts, zipped

RATES = "defaults: {mttf: 1000, mttr: 1}\n"
PAIR = "links: [{from: a, to: b}]\n"
UP = "up_when: {connected: all}\n"
GRAPH = '<graphml>{}<graph><edge source="a" target="b"/>{}</graph></graphml>'
VERY_DEEP = 100_000


def component(keys):
    return f"{RATES}components: [{{id: a, {keys}}}]\nup_when: a\n"


def doubling(first, template, times=40):
    later = (f"a{n + 1}: &a{n + 1} {template.replace('@', f'*a{n}')}\n" for n in range(times))
    return f"a0: &a0 {first}\n{''.join(later)}"


def many(template, count):
    return "".join(template.replace("@", str(n)) for n in range(count))


def model_files():
    yield "alias bomb", doubling("[x]", "[@, @]"), "1,000,000 values once its aliases"
    yield "merge bomb", doubling("{x: 1}", "{<<: [@, @]}"), "1,000,000 values once its aliases"
    yield "long alias", doubling("x" * 50_000, "[@, @]"), "characters once its aliases"
    yield "alias of itself", "up_when: &a {all: [*a]}", "no anchor that ends before it"
    yield "deep aliases", doubling("[x]", "[[[[@]]]]"), "120 levels"
    yield "deep YAML", "links: " + "[" * VERY_DEEP, "120 levels"
    yield "deep blocks", "links:\n" + "- " * VERY_DEEP + "x", "120 levels"
    yield "deep JSON", '{"up_when": ' + "[" * VERY_DEEP, "120 levels"
    yield "fairly deep JSON", '{"up_when": ' + "[" * 500 + "]" * 500 + "}", "120 levels"
    yield "wide JSON", '{"up_when": [' + "[]," * 700_000 + "1]}", "1,000,000 values"
    yield "large file", "#" * (limits.MAX_FILE_BYTES + 1), "limit of 20 MB"
    yield "a billion units", component("count: 1e9"), "at most 1,000,000"
    yield "endless digits", component("count: " + "9" * 100_000), "the limit is 100"
    yield "huge rate", component("failure_rate: 1e308/s"), "too large"
    yield "huge capacity", component("capacity: 1e308"), "limit of 1e+100"
    yield "long name", component("type: " + "x" * 5000), "the limit is 1,000"
    yield "long key", component("? " + "x" * 1_000_000 + ": 1"), "unknown key"
    yield "long text", f"description: {'x' * 1_000_000}\n", "the limit is 100,000"
    yield "accents", "name: a" + "\u0301\u0316" * 200_000, "the limit is 100,000"
    yield "many links", json.dumps({"links": [0] * 50_001, "up_when": 0}), "the limit is 50,000"
    victims = "{to: c0, probability: 1}, " * 500
    inherited = f"defaults: {{propagates: [{victims}]}}\ncomponents: [{many('{id: c@}, ', 500)}]"
    yield "inherited lists", inherited, "250,000 propagations"
    factors = "{while_down: c0, factor: 1}, " * 500
    inherited = f"defaults: {{rate_factors: [{factors}]}}\ncomponents: [{many('{id: c@}, ', 500)}]"
    yield "inherited factors", inherited, "250,000 rate factors"
    yield "many pools", f"repair: {{pools: [{many('{id: p@}, ', 2001)}]}}", "the limit is 2,000"
    yield "many stocks", json.dumps({"stocks": [0] * 2001, "up_when": 0}), "the limit is 2,000"
    yield "many shocks", json.dumps({"common_causes": [0] * 2001, "up_when": 0}), "the limit is 2,000"
    yield "huge stock", "stocks: [{id: s, size: 1e9, lead_time: 1}]", "at most 100,000"
    yield (
        "huge factor",
        component("rate_factors: [{while_down: a, factor: 1e13}]"),
        "at most 1,000,000,000,000",
    )


def unfinished_model_files():
    """The editor opens these as drafts, and says what stands in their way."""
    groups = many("{id: c@, count: 1e6}, ", 1000)
    yield "a billion units in all", f"{RATES}components: [{groups}]\nup_when: c0", "the limit is 1,000,000"
    yield "deep conditions", f"{RATES}{PAIR}up_when: {'{all: [' * 51}a-b{']}' * 51}", "limit of 50 deep"
    yield "huge total", f"{RATES}{PAIR}up_when: {{at_least: 1e30, of: [a-b]}}", "at most 1,000,000"
    star, searches = many("{from: a, to: @}, ", 300), "{connected: all}, " * 1000
    yield "many searches", f"{RATES}links: [{star}]\nup_when: {{all: [{searches}]}}", "connected and flow"
    storm = "defaults: {mttf: 9, mttr: 1, rate_factors: [{while_down: {connected: all}, factor: 2}]}"
    yield (
        "inherited condition",
        f"{storm}\nlinks: [{many('{from: a, to: @}, ', 1100)}]\n{UP}",
        "1,000,000 parts",
    )
    shocks = many(f"{{id: s@, mttf: 9, strikes: [{many('a-@, ', 460)}]}}, ", 460)
    yield (
        "many strikes",
        f"{RATES}links: [{many('{from: a, to: @}, ', 500)}]\ncommon_causes: [{shocks}]\n{UP}",
        "211,600 groups",
    )


def network_files():
    entities = many('<!ENTITY e@ "&e1@;&e1@;">', 30)
    yield "entities.graphml", f"<!DOCTYPE g [{entities}]><graphml>&e1;</graphml>", "XML entities"
    yield "attributes.graphml", '<!DOCTYPE g [<!ATTLIST a b CDATA "c">]><graphml/>', "attribute lists"
    yield "namespace.graphml", f'<graphml xmlns="{"x" * 100_000}">{many("<a@/>", 50_000)}', "namespace"
    yield "deep.graphml", "<graphml>" + "<a>" * VERY_DEEP, "120 levels"
    yield "tags.gexf", "<gexf>" + "<a/>" * limits.MAX_TAGS, "1,500,000 XML tags"
    key = f'<key id="k"><default>{"x" * 100_000}</default></key>'
    yield "default.graphml", GRAPH.format(key, many('<node id="@"/>', 1000)), "defaults are filled in"
    yield "deep.gml", "graph [ " + "a [ " * VERY_DEEP, "120 levels"
    yield "name.gml", f'graph [ edge [ source 1 target "{"x" * 1_000_000}" ] ]', "the limit is 1,000"
    yield "deep.dot", "graph {" + "{" * VERY_DEEP, "120 levels"
    yield "product.dot", f"graph {{ {{{many('a@ ', 9000)}}} -- {{{many('b@ ', 9000)}}} }}", "50,000 links"
    yield "default.dot", f'graph {{ node [a="{"x" * 100_000}"] {many("n@ ", 1000)} }}', "are filled in"
    yield "full.csv", ("1," * 299 + "1\n") * 300, "50,000 links"
    yield "deep.geojson", '{"type": "Feature", "geometry": ' + "[" * VERY_DEEP, "120 levels"
    yield "deep.json", "[" * VERY_DEEP, "120 levels"
    yield "line.csv", "a," * 5_000_000, "line 1: is longer than the limit"
    yield "cell.csv", "from,to\na," + "b" * 500_000, "limit of 131,072"
    yield "columns.csv", "a," * 2000, "1,000 columns"
    yield "depots.csv", "from,to,depot\n" + many("a,n@,d@\n", 2001), "limit of 2,000 pools"
    yield "lines.csv", "a,b" + "\n" * 2_000_000, "1,048,576 lines"
    yield "rows.csv", "a,b\n" * 60_000, "limit of 50,000"
    yield "code.graphml", '<?xml version="1.0" encoding="punycode"?>-' + "a" * 1_000_000, "text encoding"


def workbooks():
    parts = workbook_parts()

    def changed(part, old, new):
        assert old in parts[part]
        return zipped(parts | {part: parts[part].replace(old, new, 1)})

    swelling = zipped({SHEET: b" " * (limits.MAX_UNPACKED_BYTES + 1)})
    yield "swells.xlsx", swelling, "unpacks to more than the limit of 50 MB"
    true_size = struct.pack("<I", limits.MAX_UNPACKED_BYTES + 1)
    yield "lies.xlsx", swelling.replace(true_size, struct.pack("<I", 100)), "unpacks to more than"
    yield "rows.xlsx", changed(SHEET, b'<row r="3"', b'<row r="1000000000"'), "1,048,576 rows"
    yield "columns.xlsx", changed(SHEET, b'r="D3"', b'r="XFD3"'), "1,000 columns"
    yield (
        "entities.xlsx",
        changed(SHEET, b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'),
        "entities",
    )
    yield (
        "sheets.xlsx",
        changed("xl/workbook.xml", b"<sheets>", b"<sheets>" + b"<sheet />" * 999),
        "200 sheets",
    )
    yield "styles.xlsx", changed("xl/styles.xml", b"<xf ", b"<xf/>" * 400_000 + b"<xf "), "cell styles"
