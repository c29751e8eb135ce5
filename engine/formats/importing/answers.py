"""What the user says about a file, and what an import says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Topic = Literal[
    "ends",
    "unit",
    "cell",
    "decimal",
    "failure",
    "repair",
    "shared",
    "terminals",
    "service",
    "direction",
    "model",
]
EVERY = ""  # in place of a name in `Answers.shared`: each one that has no figure of its own


@dataclass(frozen=True)
class Answers:
    """The user's choices for an import. What they leave open is read from the file, guessed, or asked for."""

    columns: Mapping[str, str | None] = field(default_factory=dict)  # by role; None leaves a role unused
    units: Mapping[str, str] = field(default_factory=dict)  # by role
    decimal: str | None = None
    directed: bool | None = None
    merge_reverse: bool | None = None  # whether a to b and b to a are one link
    defaults: Mapping[str, str] = field(default_factory=dict)  # rates for links that have none, by model key
    cut_rate: str | None = None  # cuts per 1000 km and year, for links with a length and no failure rate
    terminals: tuple[str, ...] = ()
    out_of_service: tuple[str, ...] | None = None  # the values of the `in_service` column that mean so
    equipment: bool | None = None  # whether a table's rows are components, and not links
    subsystems: Mapping[str, str] = field(default_factory=dict)  # by component, in place of the file's
    required: Mapping[str, int] = field(default_factory=dict)  # by component: the units that must work
    needs: Mapping[str, int] = field(default_factory=dict)  # how many of its parts a subsystem needs
    # By a key of `shared.FIGURES`, and then by the name of a pool, a stock or a shared-risk group.
    shared: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class ImportQuestion:
    """Something that the user must settle before there is a model. The front end says how to answer it."""

    topic: Topic
    text: str
    role: str = ""


@dataclass
class Remarks:
    """The notes and questions that an import collects for the user."""

    notes: list[str] = field(default_factory=list)  # what was dropped or guessed
    questions: list[ImportQuestion] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, topic: Topic, text: str, role: str = "") -> None:
        """Add a question, unless this topic and role have one: one bad cell stands for its column."""
        if not self.asked(topic, role):
            self.questions.append(ImportQuestion(topic, text, role))

    def asked(self, topic: Topic, role: str = "") -> bool:
        return any(question.topic == topic and question.role == role for question in self.questions)
