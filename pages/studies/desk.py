"""One visitor's forms and studies. They live in the workspace, and so outlive a page switch and a reload."""

import secrets
from dataclasses import dataclass, field
from typing import Any

from engine.formats.presets import preset
from engine.model.system import Model
from engine.studies.study import Study
from pages.shared.live_race import ABANDON_SECONDS
from pages.shared.workspace import Workspace
from pages.studies.coverage import CoverageForm
from pages.studies.crews import CrewsForm
from pages.studies.designs import DesignsForm
from pages.studies.form import Example, Form
from pages.studies.rarity import RarityForm
from pages.studies.rates import RatesForm
from pages.studies.upgrades import UpgradesForm


@dataclass(frozen=True)
class LiveStudy:
    form: Form[Any]
    study: Study[Any]
    model: Model  # as the study began
    is_about_model: bool
    story: str = ""  # an example's
    id: str = field(default_factory=lambda: secrets.token_hex(4))


class Desk:
    def __init__(self, workspace: Workspace) -> None:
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
        self._workspace = workspace

    def start(self, form: Form[Any], model: Model) -> None:
        """If that raises `InputError`, the last study of its kind stays as it is."""
        self._begin(LiveStudy(form, form.study(model), model, form.is_about_current_model()))

    def start_example(self, example: Example) -> None:
        """The form takes the example's values, ready to be run on the visitor's own model."""
        form, model = example.form, preset(example.preset)
        self.forms[form.title] = form
        self._begin(LiveStudy(form, form.study(model), model, is_about_model=False, story=example.story))

    def _begin(self, live: LiveStudy) -> None:
        form = live.form
        if last := self.studies.get(form.title):
            last.study.stop()
        self.studies[form.title] = live
        self._workspace.studies[form.title] = live.study
        live.study.start(visitor=self._workspace.visitor, abandon_after=ABANDON_SECONDS)
