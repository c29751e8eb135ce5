"""One visitor's forms and studies. They live in the workspace, and so outlive a page switch and a reload."""

import secrets
import time
from dataclasses import dataclass, field
from typing import Any

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.model.system import Model
from engine.studies.study import Study
from pages.shared.live_race import ABANDON_SECONDS
from pages.shared.workspace import Workspace
from pages.studies.coverage import CoverageForm
from pages.studies.crews import CrewsForm
from pages.studies.designs import DesignsForm
from pages.studies.form import Form
from pages.studies.rarity import RarityForm
from pages.studies.rates import RatesForm
from pages.studies.upgrades import UpgradesForm

_STATE_KEY = "studies"


@dataclass(frozen=True)
class LiveStudy:
    form: Form[Any]
    study: Study[Any]
    model: Model  # the visitor's own, as the study began
    is_about_model: bool
    id: str = field(default_factory=lambda: secrets.token_hex(4))


class Audience:
    """The tabs that have shown the page. While one is open, on whichever page, somebody is watching."""

    def __init__(self) -> None:
        self._sessions: frozenset[str] = frozenset()
        self._seen = time.monotonic()

    def join(self) -> None:
        self._seen = time.monotonic()
        if context := get_script_run_ctx():
            self._sessions = self._open() | {context.session_id}

    def has_left(self) -> bool:
        if self._open():
            self._seen = time.monotonic()
        return time.monotonic() - self._seen > ABANDON_SECONDS

    def _open(self) -> frozenset[str]:
        if not runtime.exists():
            return frozenset()
        return frozenset(filter(runtime.get_instance().is_active_session, self._sessions))


class Desk:
    def __init__(self, visitor: str) -> None:
        forms: list[Form[Any]] = [
            RatesForm(),
            CrewsForm(),
            UpgradesForm(),
            DesignsForm(),
            RarityForm(),
            CoverageForm(),
        ]
        self.forms = {form.title: form for form in forms}
        self.studies: dict[str, LiveStudy] = {}  # the latest of each kind, by its title
        self.audience = Audience()
        self._visitor = visitor

    def start(self, form: Form[Any], model: Model) -> None:
        """If that raises `InputError`, the last study of its kind stays as it is."""
        live = LiveStudy(form, form.study(model), model, form.is_about_current_model())
        if last := self.studies.get(form.title):
            last.study.stop()
        self.studies[form.title] = live
        live.study.start(visitor=self._visitor, is_abandoned=self.audience.has_left)


def current_desk(workspace: Workspace) -> Desk:
    desk = workspace.state.get(_STATE_KEY)
    if not isinstance(desk, Desk):
        desk = workspace.state[_STATE_KEY] = Desk(workspace.id)
    desk.audience.join()
    return desk
