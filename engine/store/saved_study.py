"""A study as it is kept: what was asked, and the outcome of each trial. Its findings follow from those."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from engine.model.system import Model
from engine.store.saved_run import Entry, SavedRun, State
from engine.studies.accounts.account import Account
from engine.studies.kinds import account_of, study_for
from engine.studies.request import StudyKind, StudyRequest
from engine.studies.study import Study
from engine.studies.trials import StudyProgress
from engine.version import __version__

STUDIES_PAGE = "What if"


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    page: ClassVar[str] = STUDIES_PAGE

    study: StudyKind
    model: str
    answer: str  # empty if there is none that can be believed
    state: State
    can_go_on: bool


@dataclass(frozen=True, kw_only=True)
class SavedStudy(Entry):
    page: ClassVar[str] = STUDIES_PAGE

    story: str = ""  # an example's
    request: StudyRequest
    progress: StudyProgress[Any] = field(default_factory=StudyProgress)

    @cached_property
    def study(self) -> Study[Any]:
        """At rest."""
        study = study_for(self.request)
        study.restore(self.progress)
        return study

    @cached_property
    def account(self) -> Account:
        return account_of(self.request.kind, self.study)

    @property
    def model(self) -> Model:
        return self.request.model

    @property
    def title(self) -> str:
        return self.name or self.model.name

    @property
    def state(self) -> State:
        if self.progress.ending is None:
            return "paused" if self.progress.paused else "running"
        return "finished" if self.progress.ending in ("done", "error") else "stopped"

    @property
    def can_go_on(self) -> bool:
        """Another version may draw other numbers from the same seeds."""
        return self.state != "finished" and self.version == __version__

    def taken_up(self) -> Study[Any]:
        """Ready to start from where it had come to."""
        study = study_for(self.request)
        study.take_up(self.progress)
        return study

    def summary(self) -> StudySummary:
        answer = self.account.answer
        return StudySummary(
            study=self.request.kind,
            model=self.model.name,
            answer=str(answer) if answer.figure and answer.believed else "",
            state=self.state,
            can_go_on=self.can_go_on,
        )


Saved = SavedRun | SavedStudy
