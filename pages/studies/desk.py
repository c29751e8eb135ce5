"""One visitor's forms, and the studies that they start."""

from typing import Any

from engine.formats.presets import preset_document
from engine.store.saved_study import SavedStudy
from engine.studies.kinds import KINDS
from pages.shared.live_study import start_study
from pages.shared.workspace import Workspace
from pages.studies.coverage import CoverageForm
from pages.studies.crews import CrewsForm
from pages.studies.designs import DesignsForm
from pages.studies.form import Example, Form
from pages.studies.rarity import RarityForm
from pages.studies.rates import RatesForm
from pages.studies.upgrades import UpgradesForm

KIND_SWITCH = "study-kind"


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
        self.forms = {KINDS[form.kind].title: form for form in forms}
        self._workspace = workspace

    def start(self, form: Form[Any]) -> None:
        """If that raises `InputError`, the last study of its kind stays as it is."""
        self._begin(SavedStudy(request=form.request(self._workspace.document)))

    def start_example(self, example: Example) -> None:
        """The form takes the example's values, ready to be run on the visitor's own model."""
        form = self.forms[KINDS[example.form.kind].title] = example.form
        self._begin(SavedStudy(request=form.request(preset_document(example.preset)), story=example.story))

    def _begin(self, about: SavedStudy) -> None:
        self._workspace.show_study(start_study(about, self._workspace.store))
