"""The race that the visitor is setting up. It lives in the workspace, as a page switch resets widgets."""

import secrets
from dataclasses import dataclass, field
from typing import Any

from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from pages.shared.workspace import Workspace

USUAL_SCHEMES = ("auto", "crude", "bfb", "blr", "blrc")
_STATE_KEY = "race-plan"


def _widget_key() -> str:
    return secrets.token_hex(4)


@dataclass
class Entry:
    scheme: str
    options: dict[str, Any] = field(default_factory=dict)
    key: str = field(default_factory=_widget_key)


@dataclass
class Plan:
    entries: list[Entry] = field(default_factory=lambda: [Entry(name) for name in USUAL_SCHEMES])
    measure: str = "unavailability"
    precision: float | None = 0.01
    max_seconds: float | None = 30
    confidence: float = 0.9
    seed: int = 1
    key: str = field(default_factory=_widget_key)

    def entrants(self) -> list[Settings]:
        return [
            Settings(
                measure=self.measure,
                scheme=entry.scheme,
                precision=self.precision,
                max_seconds=self.max_seconds,
                confidence=self.confidence,
                seed=self.seed,
                # An entry remembers the options of schemes that it held before.
                **{
                    name: value
                    for name, value in entry.options.items()
                    if name in SCHEMES[entry.scheme].options
                },
            )
            for entry in self.entries
        ]


def current_plan(workspace: Workspace) -> Plan:
    plan = workspace.state.get(_STATE_KEY)
    return plan if isinstance(plan, Plan) else adopt_plan(workspace, Plan())


def adopt_plan(workspace: Workspace, plan: Plan) -> Plan:
    workspace.state[_STATE_KEY] = plan
    return plan
