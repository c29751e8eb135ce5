"""`python -m benchmarks [PART...]` measures and prints the tables of docs/benchmarks.md."""

import argparse
import platform
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    calibration,
    coverage,
    dependencies,
    papers,
    scaling,
    schemes,
    services,
    speed,
    static,
    storm,
    studies,
    wide,
)
from engine.runs.workers import available_cores

PARTS: dict[str, Callable[[], None]] = {
    "scaling": scaling.report,
    "speed": lambda: speed.report(options.sections, options.revision, options.models, options.max_seconds),
    "wide": lambda: wide.report(*campaign),
    "dependencies": lambda: dependencies.report(*campaign),
    "schemes": schemes.report,
    "papers": papers.report,
    "services": services.report,
    "studies": studies.report,
    "static": static.report,
    "storm": storm.report,
    "calibration": calibration.report,
    "coverage": lambda: coverage.report(options.seeds),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
parser.add_argument("--max-seconds", type=float, default=30, help="for a run that is timed; default 30")
parser.add_argument("--seeds", type=int, default=1000, help="for a row of coverage; default %(default)s")
of_speed = parser.add_argument_group("speed").add_argument
of_speed("--sections", nargs="+", choices=speed.SECTIONS, default=list(speed.SECTIONS), help="default all")
of_speed("--revision", default=speed.RELEASED, help="the git revision to compare with; default %(default)s")
of_speed("--models", nargs="+", type=Path, default=[], metavar="FILE", help="more models, for wide and exact")
of_wide = parser.add_argument_group("wide and dependencies").add_argument
of_wide("--count", type=int, default=500, help="of systems; default %(default)s")
of_wide("--first-seed", type=int, default=0, help="default %(default)s")
of_wide("--precisions", nargs="+", type=float, default=wide.PRECISIONS, help="default 0.05 0.01")
of_wide("--processes", type=int, default=2, help="default %(default)s")
options: argparse.Namespace = parser.parse_args()
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"there is no part {', '.join(unknown)}")
if min(options.count, options.processes, options.seeds) < 1:
    parser.error("--count, --processes and --seeds must be 1 or more")
if missing := [str(path) for path in options.models if not path.is_file()]:
    parser.error(f"there is no file {', '.join(missing)}")
seeds = range(options.first_seed, options.first_seed + options.count)
campaign: tuple[range, list[float], float, int] = (
    seeds,
    options.precisions,
    options.max_seconds,
    options.processes,
)
print(f"{available_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in options.parts or PARTS:
    print(f"\n## {name}\n", flush=True)
    PARTS[name]()
