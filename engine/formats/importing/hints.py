"""An import's question, followed by a front end's words on how to answer it."""

from collections.abc import Mapping

from engine.formats.importing.answers import ImportQuestion
from engine.formats.importing.shared import FIGURES
from engine.formats.roles import ROLES


def with_hint(question: ImportQuestion, hints: Mapping[str, str]) -> str:
    """`hints` has a template for each topic.

    One may name the question's `role`, that role as a `flag`, its `units`, and what it is a figure `of`.
    """
    role = question.role
    hint = hints.get(question.topic, "").format(
        role=role,
        flag="--" + role.replace("_", "-"),
        units=" ".join(ROLES[role].usual_units) if role in ROLES else "",
        of=FIGURES[role].of if role in FIGURES else "",
    )
    return f"{question.text} {hint}".strip()
