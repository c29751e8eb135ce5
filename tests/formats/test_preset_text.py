from pathlib import Path

import pytest

from engine.formats.model_file import document_from_text, model_from_text
from engine.formats.preset_text import description_of, truthfully_described
from engine.formats.presets import preset, preset_document, preset_names
from engine.model.document import model_from_document
from engine.model.services import asking_about, asking_about_terminals

GERMANY = preset_document("germany50")
BASED_ON = "Based on the preset “German backbone, 50 cities”."
FILE = (Path(__file__).parents[2] / "presets/germany50.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_keeps_its_words_until_it_behaves_differently(name):
    document = preset_document(name) | {"name": "Mine"}
    assert description_of(preset(name)) == preset(name).description
    assert truthfully_described(document) == document
    edited = model_from_document(document | {"repair": document.get("repair", {}) | {"crews": 77}})
    assert description_of(edited) == f"Based on the preset “{preset(name).name}”."


@pytest.mark.parametrize(
    "document",
    [
        GERMANY | {"up_when": {"connected": ["Hamburg", "Muenchen"]}},
        GERMANY | {"up_when": {"connected": ["Hamburg"]}},
        asking_about(GERMANY, "Trading"),
        asking_about_terminals(GERMANY, ["Kiel", "Ulm"]),
        document_from_text(FILE.replace("crews: 3", "crews: 1")),
        asking_about(document_from_text(FILE), "Trading"),
    ],
    ids=["edited", "unfinished", "service", "terminals", "file edited by hand", "service of a file"],
)
def test_a_changed_preset_loses_its_claims_and_keeps_its_credit(document):
    shown = truthfully_described(document)
    assert shown["description"] == BASED_ON
    assert shown["source"] == f"Source of the original: {GERMANY['source']}"
    assert "references" not in shown
    assert truthfully_described(shown) == shown


def test_what_the_user_wrote_is_kept():
    rewritten = FILE.replace("crews: 3", "crews: 1").replace("Three crews repair", "One crew repairs")
    model = model_from_text(rewritten.replace("  hours.\n", "  hours. Ask operations.\n"))
    assert (
        description_of(model) == f"{BASED_ON} One crew repairs the links in order of failure. Ask operations."
    )
    own = GERMANY | {
        "repair": {"crews": 1},
        "description": "Our ring.\nEach has its own crew.",
        "source": "Our records",
        "references": [{"measure": "mttf", "value": 5}],
    }
    assert truthfully_described(own) == own


def test_other_test_results_make_a_description_false_too():
    document = preset_document("tested-pipeline")
    document["types"] = [kind | {"failed": 1} for kind in document["types"]]
    assert "No valve failed" not in description_of(model_from_document(document))
