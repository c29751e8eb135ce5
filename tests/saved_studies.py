"""A small study of each kind."""

from dataclasses import replace

from engine import Settings
from engine.analysis.studies.kinds import study_for
from engine.analysis.studies.request import Multipliers, StudyRequest
from engine.analysis.studies.resource_edits import priced
from engine.analysis.studies.resources import Resource
from engine.formats.presets import preset_document
from engine.store.recording import StudyRecording
from engine.store.saved_study import SavedStudy

PLANT = preset_document("plant-fcfs")
PRICED_PLANT = priced(PLANT, {Resource("crew", None): 30, Resource("unit", "main"): 100})
SHELF = {
    "name": "Cards and a shelf",
    "components": [{"id": "cards", "count": 6, "need": 4, "failure_rate": 1e-4, "mttr": 8, "stock": "shelf"}],
    "stocks": [{"id": "shelf", "size": 1, "lead_time": 720}],
    "up_when": "cards",
}
SHORT = Settings(samples=2000, max_seconds=60, seed=3)
PARTICULARS = {
    "rates": {"multipliers": Multipliers(0.5, 2.0, 3), "rate": "repair", "groups": ("main",)},
    "crews": {"target": "30 min per year"},
    "stock": {"document": SHELF, "target": "5 min per year", "stock": "shelf"},
    "upgrades": {"groups": ("main", "bypass")},
    "costs": {"document": PRICED_PLANT, "target": "30 min per year", "most_extra": 2, "most_designs": 20},
    "designs": {"against": PLANT | {"repair": {"crews": 2}}},
    "rarity": {
        "multipliers": Multipliers(1.0, 0.01, 2),
        "entrants": (replace(SHORT, scheme="bfb", bias=0.6),),
    },
    "coverage": {
        "seeds": 10,
        "entrants": tuple(
            replace(SHORT, scheme=scheme, samples=length, confidence=0.8)
            for scheme in ("auto", "bfb")
            for length in (100, 300)
        ),
    },
}


def request_of(kind):
    return StudyRequest(kind=kind, **{"document": PLANT, "entrants": (SHORT,), **PARTICULARS[kind]})


def finished_study(kind):
    request = request_of(kind)
    return StudyRecording(study_for(request).complete(), SavedStudy(request=request)).run()


def cut_off_study(saved, runs):
    """As if the server had been killed after so many of its runs."""
    whole, (in_hand, *waiting) = saved.progress.outcomes[:runs], saved.progress.outcomes[runs:]
    begun = replace(in_hand, result=replace(in_hand.result, phase="running", ending=None, measures={}))
    outcomes = (*whole, begun, *(replace(each, result=None) for each in waiting))
    return replace(saved, progress=replace(saved.progress, outcomes=outcomes, ending=None))


def without_times(rows):
    return [
        {name: cell for name, cell in row.items() if "CPU" not in name and "VRTR" not in name} for row in rows
    ]
