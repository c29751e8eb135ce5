"""`python -m benchmarks [PART...]` measures and prints the tables of docs/benchmarks.md."""

import argparse
import platform

from benchmarks import calibration, coverage, papers, schemes, static, storm, studies, targets
from engine.runs.pool import available_cores

PARTS = {
    "targets": targets.report,
    "schemes": schemes.report,
    "papers": papers.report,
    "studies": studies.report,
    "static": static.report,
    "storm": storm.report,
    "calibration": calibration.report,
    "coverage": coverage.report,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
chosen = parser.parse_args().parts or PARTS
if unknown := set(chosen) - set(PARTS):
    parser.error(f"there is no part {', '.join(unknown)}")
print(f"{available_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in chosen:
    print(f"\n## {name}\n", flush=True)
    PARTS[name]()
