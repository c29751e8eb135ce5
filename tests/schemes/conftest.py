import pytest

from engine.schemes.auto import family


@pytest.fixture(params=["diagram", "list"])
def any_structure(request, monkeypatch):
    """Runs a test of `auto` as it is, and again as if no decision diagram fitted."""
    if request.param == "list":
        monkeypatch.setattr(family, "cut_diagram_of", lambda model: None)
    family.structure_of.cache_clear()
    family.diagrams_of.cache_clear()
    yield request.param
    family.structure_of.cache_clear()
    family.diagrams_of.cache_clear()
