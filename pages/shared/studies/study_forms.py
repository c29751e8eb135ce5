"""One visitor's forms, and the studies that they start."""

from typing import ClassVar

from engine.analysis.studies.kinds import KINDS
from engine.errors import InputError
from engine.formats.presets import preset_document
from engine.store.saved_study import SavedStudy
from pages.shared.session.live_study import start_study
from pages.shared.session.workspace import Workspace
from pages.shared.studies.base_form import StudyExample, StudyForm


class StudyForms:
    """The forms of one page, by their titles. Each page has a subclass, which the workspace keeps."""

    offered: ClassVar[tuple[type[StudyForm], ...]]

    def __init__(self, workspace: Workspace) -> None:
        self.forms = {KINDS[form.kind].title: form() for form in self.offered}
        self._workspace = workspace

    def titles(self) -> list[str]:
        """The studies to offer: those that suit the model, and any that has findings on the page."""
        try:
            model = self._workspace.model()
        except InputError:
            model = None
        return [
            title
            for title, form in self.forms.items()
            if form.kind in self._workspace.studies or (form.suits(model) if model else form.for_any_model)
        ]

    def start(self, form: StudyForm) -> None:
        """Starts the form's study. If that raises `InputError`, the last study of its kind stays as it is."""
        self._begin(SavedStudy(request=form.request(self._workspace.document)))

    def start_example(self, example: StudyExample) -> None:
        """Starts an example, and leaves its values in the form, ready for the visitor's own model."""
        form = self.forms[KINDS[example.form.kind].title] = example.form
        self._begin(SavedStudy(request=form.request(preset_document(example.preset)), story=example.story))

    def _begin(self, about: SavedStudy) -> None:
        self._workspace.show_study(start_study(about, self._workspace.store))
