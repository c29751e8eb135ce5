from contextlib import suppress
from random import Random

import pytest

from engine.editing.drafts import groups
from engine.errors import InputError
from pages.parts.model.downtime_watch import DowntimeWatch, Reading
from pages.parts.model.session import EditorSession
from pages.parts.model.tabs import CREWS_PANEL, PANEL_KEY, SELECTION_PANEL
from tests.editing.test_any_edits import any_dependency_edit, starting_document
from tests.pages.page_driver import run_page, workspace_with


@pytest.mark.parametrize("start", ["server room", "ducts", "plant-fcfs"])
def test_the_forms_show_any_draft_with_dependencies_and_change_nothing(start, monkeypatch):
    monkeypatch.setattr(DowntimeWatch, "read", lambda *_: Reading(failure="not wanted here"))
    random, workspace = Random(0), workspace_with(starting_document(start))
    app = run_page("model", workspace)
    session = workspace.own(EditorSession)
    for _ in range(3):
        for _ in range(5):
            with suppress(InputError):
                session.commit(any_dependency_edit(session.document, random.choice))
        draft, known = session.document, list(groups(session.document))
        views = [(SELECTION_PANEL, random.sample(known, size)) for size in (0, 1, 2)]
        for panel, selection in [*views, (CREWS_PANEL, []), ("Cuts", [])]:
            session.select(selection)
            app.session_state[PANEL_KEY] = panel
            assert not app.run().exception
            assert session.document is draft
