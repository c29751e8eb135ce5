"""What the report of a model shows of its answer, its services and its pairs of nodes."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.analysis.answer import answer_words as words
from engine.analysis.answer.all_pairs import AllPairs
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.service_answer import ServiceAnswer, worst_first
from engine.analysis.figures import mttf_remark
from engine.analysis.unused_inputs import in_words
from engine.measures import STATIC
from engine.model.services import condition_in_brief, service_title
from engine.model.system import Model
from engine.phrases import plural, sentence
from engine.reporting.assumptions import small_figure_remark
from engine.reporting.charts.pair_charts import PairTable
from engine.reporting.charts.svg import to_svg
from engine.reporting.sections import Picture

_MOST_SERVICES, _MOST_PAIRS, _MOST_WARNINGS = 200, 10, 10
_TONES = {"meets": "good", "misses": "bad", "too close to call": "warn", "not trusted": "warn"}
_NO_FIGURE = "–"


class ServiceRow(NamedTuple):
    name: str
    condition: str
    cells: list[str]
    verdict: str
    tone: str


class ServicesTable:
    """The first `most` of these answers. A column that no row fills is left out."""

    def __init__(self, answers: Sequence[ServiceAnswer], model: Model, most: int) -> None:
        shown = answers[:most]
        cells = [words.table_cells(each, model.time_unit)[:-1] for each in shown]
        *headings, _ = words.TABLE_HEADINGS
        filled = [at for at in range(len(headings)) if any(row[at] not in ("", _NO_FIGURE) for row in cells)]
        self.headings = [headings[at] for at in filled]
        self.rows = [
            ServiceRow(
                service_title(each.service.id),
                condition_in_brief(each.service.up_when, model),
                [row[at] for at in filled],
                verdict := _verdict(each),
                _TONES.get(verdict, ""),
            )
            for each, row in zip(shown, cells, strict=True)
        ]
        self.has_verdicts = any(row.verdict for row in self.rows)
        self.further = len(answers) - len(shown)


class _Findings:
    """A calculation's answers as they stand at one moment, with the warnings about them."""

    def __init__(self, work: Calculation, noun: str) -> None:
        ending = work.ending  # read first: the answers of a calculation that has ended are final
        self.answers = worst_first(work.answers())
        self.method = words.method_sentence(self.answers, work.settings.confidence)
        self.unused = in_words(work.unused_inputs())
        self.warnings = [sentence(work.error)] if work.error else []
        if ending != "done":
            how = "was still going on" if ending is None else "was cut short"
            self.warnings.append(f"The calculation {how}, so figures may be missing, or wider than usual.")
        doubted = [each for each in self.answers if each.warnings]
        self.warnings += [
            f"{service_title(each.service.id)}: {'Not trusted. ' * (not each.trusted)}"
            + " ".join(words.plain_warnings(each))
            for each in doubted[:_MOST_WARNINGS]
        ]
        if further := len(doubted[_MOST_WARNINGS:]):
            self.warnings.append(f"The CSV file has the warnings about {plural(further, f'more {noun}')}.")


class AnswerSection(_Findings):
    """The figures of the service in view, its weak points, and all services against their targets."""

    def __init__(self, work: Calculation) -> None:
        super().__init__(work, "service")
        model = work.model
        lead = next(each for each in self.answers if each.service.id == model.service)
        lines = {line.measure: line for line in words.figure_lines(lead, model.time_unit)}
        main = lines.pop("unavailability", None) or lines.pop(STATIC, None)
        main = lines.pop("mttf", None) if lead.has_no_long_run else main
        self.headline = main if main and main.trusted else None
        self.beside = [line for line in lines.values() if line.trusted] if self.headline else []
        believed = {name: figure.interval for name, figure in lead.figures.items() if figure.trusted}
        self.mttf_remark = mttf_remark(believed)
        self.verdict, self.tone = words.verdict_sentence(lead), _TONES.get(lead.verdict or "", "")
        self.remark = words.no_long_run_sentence(model) or small_figure_remark(model, _believed_down(lead))
        self.weak_points = work.weak_points()
        self.weak_points_sentence = words.weak_points_sentence(
            self.weak_points, work.runners_up(), work.settings.measure
        )
        self.services = ServicesTable(self.answers, model, _MOST_SERVICES) if self.answers[1:] else None
        self.tally = words.targets_sentence(self.answers) if self.services else ""
        self.services_remark = "" if self.remark else _remark_on_some(self.answers, model)


class PairsSection(_Findings):
    """Every pair of nodes as a heat map and on the network, with a table of the worst."""

    def __init__(self, work: AllPairs, model: Model) -> None:
        super().__init__(work, "pair")
        table = PairTable(work)
        self.summary = _pairs_in_words(table)
        self.table = ServicesTable(self.answers, model, _MOST_PAIRS)
        self.remark = _remark_on_some(self.answers, model)
        self.charts = [to_svg(table.heat_map())] if table.worst_first else []
        self.painted = table.node_paint()
        self.picture = Picture(model, self.painted.paint) if table.worst_first else None


def _pairs_in_words(table: PairTable) -> str:
    known, total = table.worst_first, len(table.answers)
    lines = []
    if len(known) < total:
        lines.append(f"Of the {total:,} pairs, {len(known):,} have a figure that can be trusted.")
    if apart := sum(pair.down == 1 for pair in known):
        lines.append(f"No path at all joins {plural(apart, 'pair')}.")
    if joined := known[apart:]:
        worst, typical, best = (
            f"{pair.words} for the {kind} pair ({pair.first} – {pair.second})"
            for kind, pair in (
                ("worst", joined[0]),
                ("typical", joined[len(joined) // 2]),
                ("best", joined[-1]),
            )
        )
        figure = "chance to be cut off" if table.model.without_rates else "downtime per year"
        lines.append(f"Among {plural(len(joined), 'pair')}, the {figure} is {worst}, {typical} and {best}.")
    return " ".join(lines)


def _believed_down(answer: ServiceAnswer) -> float | None:
    return answer.down.interval.estimate if answer.down and answer.down.trusted else None


def _verdict(answer: ServiceAnswer) -> str:
    if not answer.figures:
        return "not worked out"
    return answer.verdict or ("" if answer.trusted else "not trusted")


def _remark_on_some(answers: Sequence[ServiceAnswer], model: Model) -> str:
    remarks = (small_figure_remark(model, _believed_down(each), in_general=True) for each in answers)
    return next(filter(None, remarks), "")
