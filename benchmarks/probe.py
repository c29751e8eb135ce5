"""Times one version of the engine: a script that answers each line of JSON with another.

It runs against whichever `engine` is on the path, so it uses only the names that every release exports.
"""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

import engine

_COMPILING_SECONDS = 1.0


def forget_plans() -> None:
    """Empties the engine's bounded caches, which hold what it has worked out about models.

    The caches without a bound hold kernels and other things that do not depend on the model.
    """
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "engine":
            for member in list(vars(module).values()):
                if hasattr(member, "cache_parameters") and member.cache_parameters()["maxsize"]:
                    member.cache_clear()


def _peak_megabytes() -> float | None:
    """Linux only. `getrusage` would not do, as it starts from the peak of the parent process."""
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return int(found[1]) / 1024 if found else None


def _answer(verb: str, path: str, options: dict[str, Any], again: bool = False) -> dict[str, Any]:
    forget_plans()
    model = engine.load_model(path)
    started, cpu_started = time.perf_counter(), time.process_time()
    found: dict[str, Any]
    if verb == "exact":
        solution = engine.solve(model, **options)
        found = {"value": solution.value, "finished": True, "trusted": True}
    else:
        result = engine.estimate(model, engine.Settings(**options), threads=1)
        # A run's own clock leaves out compilation, so a gap means that this one had to compile.
        if not again and time.perf_counter() - started > result.seconds + _COMPILING_SECONDS:
            return _answer(verb, path, options, again=True)
        found = {
            "value": result.interval.estimate,
            "width": result.interval.rel_half_width,
            "finished": result.ending == "precision",
            "trusted": result.trusted,
        }
    times = {"seconds": time.perf_counter() - started, "cpu_seconds": time.process_time() - cpu_started}
    return found | times | {"megabytes": _peak_megabytes()}


if __name__ == "__main__":
    for line in sys.stdin:
        try:
            print(json.dumps(_answer(*json.loads(line))), flush=True)
        except engine.InputError:
            print(json.dumps({"failure": "refused"}), flush=True)
