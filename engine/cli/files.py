"""The commands that read and convert files: `info`, `import` and `prism`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from engine.cli.opened_model import OpenedModel
from engine.cli.options import ModelName, ServiceId, Terminals, about
from engine.cli.saving import refuse_to_overwrite_models
from engine.cli.whole_file import write_whole
from engine.errors import InputError
from engine.model.system import WHOLE_SYSTEM
from engine.phrases import plural, sentence

if TYPE_CHECKING:
    from engine.formats.importing.answers import ImportQuestion
    from engine.formats.importing.draft import ImportDraft
    from engine.formats.network import Network

_HOW_TO_ANSWER = {
    "ends": "Add --column from=NAME --column to=NAME, or else --equipment.",
    "sheet": "Add --sheet NAME.",
    "separator": "Add --separator with one of comma, semicolon, tab, bar and space.",
    "service": "Add --out-of-service VALUE for each, or keep every row with --column in_service=",
    "direction": "Add --undirected or --directed.",
    "unit": "Add --unit {role}=UNIT, with one of {units}.",
    "cell": "Mend the file, or leave the column out with --column {role}=",
    "decimal": "Add --decimal . or --decimal ,",
    "failure": "Add --failure-rate, --mttf or --cut-rate, or name a column with --column failure_rate=NAME.",
    "repair": "Add --mttr or --repair-rate, or name a column with --column mttr=NAME.",
    "shared": "Add {flag} VALUE, or {flag} NAME=VALUE for each; or leave the column out with --column {of}=",
    "terminals": "Add --terminal NODE for each; the first must reach the others.",
    "model": "",
}


Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=NAME", help="Which column is which, as in 'mttr=Hours to fix'. Repeat it for each."
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")]
Separator = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of a text table: comma, semicolon, tab, bar or space.")
]
IsEquipment = Annotated[
    bool | None, typer.Option("--equipment/--links", help="Whether a table's rows are components or links.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="For text that is not Unicode, as in cp1252.")
]


def info(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A model file, a preset's name or a network file.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    column: Columns = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    separator: Separator = None,
    equipment: IsEquipment = None,
) -> None:
    """Say what a model or network file holds."""
    from engine.formats.presets import load_model

    draft = None
    network = _network_in(Path(file), sheet, encoding, separator) if Path(file).is_file() else None
    if network is None:
        model = load_model(file, encoding)
        facts: dict[str, Any] = {
            "name": model.name,
            "format": "model",
            "nodes": len(model.nodes),
            "links": len(model.links),
        }
        facts["components"] = sum(group.kind == "component" for group in model.groups)
        facts |= {"units": model.units, "directed": model.directed, "notes": []}
        facts["services"] = [service.id for service in model.services if service.id != WHOLE_SYSTEM]
    else:
        from engine.formats.importing.answers import Answers
        from engine.formats.importing.draft import draft_model

        draft = draft_model(network, Answers(columns=_pairs(column, "--column"), equipment=equipment), file)
        if not draft.document:
            raise _unanswered(file, draft.questions)
        facts = {"name": network.name, "format": network.format}
        facts |= {part: len(draft.document.get(part, [])) for part in ("nodes", "links", "components")}
        facts |= {"units": draft.unit_count, "directed": "directed" in draft.document, "notes": draft.notes}
    questions = [_with_hint(question) for question in draft.questions] if draft else []
    if as_json:
        typer.echo(json.dumps(facts | {"questions": questions}))
        return
    _say(f"{facts['name']} ({facts['format']})")
    counts = ["nodes", "links", *(["components"] if facts["components"] else []), "units"]
    _say(", ".join(f"{count}: {facts[count]:,}" for count in counts), indent=True)
    if services := facts.get("services"):
        _say(f"services: {', '.join(services)}", indent=True)
    if draft is not None:
        _explain(draft)
        _list("To import it", questions)


def import_network(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table of links or equipment, or a graph file.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="MODEL.yaml", help="The model file to write.")
    ],
    terminal: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NODE", help="A node that must stay connected. Repeat it; the default is all nodes."
        ),
    ] = None,
    column: Columns = None,
    unit: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=UNIT", help="A column's unit, as in failure_rate=/yr or mttr=h."),
    ] = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    separator: Separator = None,
    equipment: IsEquipment = None,
    need: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SUBSYSTEM=K",
            help="How many of its parts a subsystem of equipment needs; K alone is for the whole system.",
        ),
    ] = None,
    out_of_service: Annotated[
        list[str] | None,
        typer.Option(
            metavar="VALUE", help="A status, such as Open, whose rows are left out. Repeat it for each."
        ),
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The decimal mark: a point or a comma.")
    ] = None,
    directed: Annotated[
        bool | None, typer.Option("--directed/--undirected", help="Whether links are one-way.")
    ] = None,
    merge_reverse: Annotated[
        bool | None,
        typer.Option("--merge-reverse/--keep-reverse", help="Whether a to b and b to a are one link."),
    ] = None,
    failure_rate: Annotated[
        str | None, typer.Option(metavar="RATE", help="For links that have none, as in 0.5/yr or '250 FIT'.")
    ] = None,
    mttf: Annotated[str | None, typer.Option(metavar="TIME", help="Or their MTBF, as in '2 yr'.")] = None,
    cut_rate: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Or cuts per 1000 km and year, times their length.")
    ] = None,
    repair_rate: Annotated[
        str | None, typer.Option(metavar="RATE", help="For links that have none, as in 0.25/h.")
    ] = None,
    mttr: Annotated[
        str | None, typer.Option(metavar="TIME", help="Or their mean time to repair, as in '4 h'.")
    ] = None,
    pool_crews: Annotated[
        list[str] | None,
        typer.Option(metavar="[POOL=]N", help="The crews of each pool that a column names, or of one."),
    ] = None,
    stock_size: Annotated[
        list[str] | None,
        typer.Option(metavar="[STOCK=]N", help="The parts in each stock, or in one."),
    ] = None,
    lead_time: Annotated[
        list[str] | None,
        typer.Option(metavar="[STOCK=]TIME", help="How long a part takes to come, as in '6 wk'."),
    ] = None,
    risk_mttf: Annotated[
        list[str] | None,
        typer.Option(metavar="[GROUP=]TIME", help="The MTBF of each shared risk, such as a duct, or of one."),
    ] = None,
    risk_mttr: Annotated[
        list[str] | None,
        typer.Option(metavar="[GROUP=]TIME", help="And its mean time to repair."),
    ] = None,
) -> None:
    """Turn a network or a list of equipment into a model file."""
    from engine.formats.importing.answers import Answers
    from engine.formats.importing.draft import draft_model
    from engine.formats.model_file import document_to_text

    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal is . or , and not '{decimal}'")
    network = _network_in(file, sheet, encoding, separator)
    if network is None:
        raise InputError(f"{file}: is a model file already, and needs no import")
    defaults = {"failure_rate": failure_rate, "mttf": mttf, "repair_rate": repair_rate, "mttr": mttr}
    shared = {"pool_crews": pool_crews, "stock_size": stock_size, "lead_time": lead_time}
    shared |= {"risk_mttf": risk_mttf, "risk_mttr": risk_mttr}
    answers = Answers(
        columns=_pairs(column, "--column"),
        units=_pairs(unit, "--unit"),
        decimal=decimal,
        directed=directed,
        merge_reverse=merge_reverse,
        defaults={key: typed for key, typed in defaults.items() if typed is not None},
        cut_rate=cut_rate,
        terminals=tuple(terminal or ()),
        out_of_service=tuple(out_of_service) if out_of_service else None,
        equipment=equipment,
        needs=dict(map(_need, need or ())),
        shared={figure: dict(map(_named, typed)) for figure, typed in shared.items() if typed},
    )
    draft = draft_model(network, answers, str(file))
    if draft.model is None:
        raise _unanswered(str(file), draft.questions)
    try:
        if output.exists() and output.samefile(file):
            raise InputError(f"{output}: is the file being imported; choose another name for the model")
        output.write_text(document_to_text(draft.document), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None
    crews = "repair crews are unlimited"
    if draft.model.pools:
        crews = f"repairs are shared among {plural(len(draft.model.pools), 'pool')} of crews"
    if draft.equipment:
        _say(f"Wrote {output}: {plural(len(draft.equipment.components), 'component')}")
        for subsystem in draft.equipment.system.walk():
            _say(subsystem.in_words(), indent=True)
        _say(sentence(crews), indent=True)
    else:
        _say(f"Wrote {output}: {len(draft.model.nodes):,} nodes, {len(draft.model.links):,} links")
        between = "its terminals" if isinstance(draft.document["up_when"]["connected"], list) else "all nodes"
        _say(f"Up while {between} are connected; {crews}.", indent=True)
    _explain(draft)


def _network_in(
    path: Path, sheet: str | None, encoding: str | None, separator: str | None
) -> "Network | None":
    """The network or table in a file, or None if it is a model file."""
    from engine.formats.model_file import is_model_file
    from engine.formats.network import UndecidedError
    from engine.formats.text import EncodingError, read_bytes

    data = read_bytes(path)
    try:
        if is_model_file(data, str(path), encoding):
            return None
        from engine.formats.readers.detect import read_network

        return read_network(data, str(path), sheet=sheet, encoding=encoding, separator=separator)
    except UndecidedError as error:
        raise InputError(f"{error} {_HOW_TO_ANSWER[error.topic]}") from None
    except EncodingError as error:
        raise InputError(f"{error}, or name its code page, as in --encoding cp1252") from None


def _pairs(typed: list[str] | None, flag: str) -> dict[str, str]:
    for pair in typed or ():
        if "=" not in pair:
            raise InputError(
                f"{flag} takes a role, an equals sign and a value, as in {flag} mttr=..., not '{pair}'"
            )
    return dict(pair.split("=", 1) for pair in typed or ())


def _named(typed: str) -> tuple[str, str]:
    """The two sides of `NAME=VALUE`. The name is empty if there is only a value."""
    name, _, value = typed.rpartition("=")
    return name.strip(), value.strip()


def _need(typed: str) -> tuple[str, int]:
    subsystem, number = _named(typed)
    try:
        return subsystem, int(number)
    except ValueError:
        raise InputError(
            f"--need takes a subsystem and a whole number, as in Cooling=1, not '{typed}'"
        ) from None


def _with_hint(question: "ImportQuestion") -> str:
    from engine.formats.importing.hints import with_hint

    return with_hint(question, _HOW_TO_ANSWER)


def _unanswered(file: str, questions: "list[ImportQuestion]") -> InputError:
    if len(questions) == 1:
        return InputError(f"{file}: {_with_hint(questions[0])}")
    return InputError(
        "\n  - ".join([f"{file}: {len(questions)} things to settle:", *map(_with_hint, questions)])
    )


def _explain(draft: "ImportDraft") -> None:
    from engine.formats.roles import ROLES

    units = {role: f", {ROLES[role].units[unit]}" for role, unit in draft.units.items()}
    _list("Columns", [f"{role}: '{name}'{units.get(role, '')}" for role, name in draft.columns.items()])
    _list("Notes", draft.notes)


def _list(title: str, lines: list[str]) -> None:
    if lines:
        _say(title)
    for line in lines:
        _say(line, indent=True)


def _say(line: str, *, indent: bool = False) -> None:
    from engine.formats.text import one_line

    typer.echo("  " * indent + one_line(line))


def prism(
    model: ModelName,
    service: ServiceId = None,
    terminal: Terminals = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: standard output.")] = None,
) -> None:
    """Write the model in the PRISM language, for the model checkers PRISM and Storm."""
    from engine.formats.prism import to_prism

    system = OpenedModel(model, service, terminal).model
    with about(model):
        text = to_prism(system)
    if output is None:
        print(text, end="")
        return
    refuse_to_overwrite_models(output, [model])
    write_whole(output, text.encode())
