from streamlit.testing.v1 import AppTest

from engine.schemes.registry import SCHEMES
from pages.shared.session.workspace import Workspace
from tests.pages.page_driver import APP, PATIENCE_SECONDS


def test_a_coupled_preset_races_the_schemes_that_take_it():
    app = AppTest.from_file(APP, default_timeout=PATIENCE_SECONDS)
    app.session_state["workspace"] = workspace = Workspace()
    app.run().button(key="race-fleet").click()
    assert not app.run().exception
    live = workspace.races["Compare"]
    raced = {standing.result.settings.scheme for standing in live.race.standings()}
    live.discard()
    assert {"crude", "bfb"} <= raced
    assert all(SCHEMES[name].takes_couplings for name in raced)
