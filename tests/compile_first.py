"""Compiles the kernels that most tests need, shared between two cores.

Otherwise each test process, server and worker would compile them all for itself, at the same time.
"""

from concurrent.futures import ProcessPoolExecutor

from engine import Settings, load_model
from engine.measures import STATIC
from engine.schemes.planning import plan_for
from tests.systems import draw_all

AUTO = [{}, {"sensitivities": True}, {"measure": "unreliability", "horizon": 1}]
OTHERS = [*({"scheme": name} for name in ("crude", "bfb", "blr", "blrc", "zva-v2")), {"measure": STATIC}]


def compile_each(cases):
    for options in cases:
        settings = Settings(samples=16, **options)
        draw_all(plan_for(load_model("bridge"), settings), settings)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_each, (AUTO, OTHERS)))
