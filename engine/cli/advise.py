"""The `advise` command."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from engine.cli.opened_model import OpenedModel
from engine.cli.options import AsJson, ModelName, ServiceId, Terminals, about
from engine.model.system import Model

if TYPE_CHECKING:
    from engine.analysis.adviser.advice import Advice
    from engine.analysis.adviser.nakayama import Check


def advise(
    model: ModelName, service: ServiceId = None, terminal: Terminals = None, as_json: AsJson = False
) -> None:
    """Say, without simulating, which schemes to expect to work."""
    from engine.analysis.adviser.advice import advice_on, derivative_checks
    from engine.cli.output import print_json

    system = OpenedModel(model, service, terminal).model
    with about(model):
        advice, derivatives = advice_on(system), derivative_checks(system)
    if as_json:
        print_json(_as_data(system, advice, derivatives))
    else:
        _print(system, advice, derivatives)


def _as_data(model: Model, advice: "Advice", derivatives: dict[str, "Check"]) -> dict[str, object]:
    orders = advice.orders
    return {
        "balanced": orders and orders.balanced,
        "orders": {model.groups[at].id: order for at, order in orders.of_group.items()} if orders else {},
        "schemes": {name: asdict(outlook) for name, outlook in advice.outlooks.items()},
        "c0": _check_as_data(model, advice.for_gamma),
        "ci": {name: _check_as_data(model, check) for name, check in derivatives.items()},
    }


def _check_as_data(model: Model, check: "Check") -> dict[str, object]:
    if check.path is None:
        return {"verdict": check.verdict} | (
            {"reason": check.gave_up_because} if check.gave_up_because else {}
        )
    path = [
        {
            "event": "repair" if move.repair else "failure",
            "group": model.groups[move.group].id,
            "victims": [model.groups[at].id for at in move.victims],
        }
        for move in check.path.moves
    ]
    return {"verdict": check.verdict, "growth": check.growth, "path": path}


def _print(model: Model, advice: "Advice", derivatives: dict[str, "Check"]) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    from engine.analysis.adviser import words
    from engine.cli.output import plain_console

    console, table = plain_console(), Table("Scheme", "Outlook", "Why", box=box.SIMPLE_HEAD)
    for name, outlook in advice.outlooks.items():
        colour = {"good": "green", "slow": "yellow", "poor": "red"}.get(outlook.grade)
        table.add_row(name, Text(words.GRADES[outlook.grade], colour or ""), outlook.reason)
    console.print(model.name, style="bold")
    console.print(
        words.balance_in_words(model, advice.orders) if advice.orders else words.coupled_in_words(model)
    )
    console.print(table)
    if advice.orders is None:
        return
    console.print(words.sfb_in_words(advice.outlooks["sfb"], advice.for_gamma))
    if path := words.path_in_words(model, advice.for_gamma):
        console.print("  " + " → ".join(path))
    console.print("\nFor its derivative by each group's failure rate:")
    for line in words.derivatives_in_words(model, derivatives):
        console.print(line)
