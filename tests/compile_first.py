"""Compiles the kernels that most tests need, shared between two cores.

Otherwise each test process, server and worker would compile them all for itself, at the same time.
"""

from concurrent.futures import ProcessPoolExecutor

from engine import Settings, load_model
from engine.measures import STATIC
from engine.schemes.registry import SCHEMES, plan_for
from tests.systems import draw_all

MISSION = {"measure": "unreliability", "horizon": 1}
AUTO = [{}, {"sensitivities": True}, MISSION, {"measure": STATIC}, {"scheme": "bfb", "sensitivities": True}]
OTHERS = [{"scheme": name, **asked} for name in SCHEMES if name != "auto" for asked in ({}, MISSION)]


# `fleet` is steered by its whole chain, and `germany50-depots` by cuts.
COUPLED = [{}, {"sensitivities": True}, MISSION]
COUPLED_OTHERS = [{"scheme": name, **asked} for name in ("crude", "sfb", "bfb") for asked in ({}, MISSION)]
CASES = [
    ("bridge", OTHERS),
    ("bridge", AUTO),
    ("germany50-depots", COUPLED),
    ("fleet", COUPLED + COUPLED_OTHERS),
]


def compile_each(preset, cases):
    for options in cases:
        settings = Settings(samples=16, **options)
        draw_all(plan_for(load_model(preset), settings), settings)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_each, *zip(*CASES, strict=True)))
