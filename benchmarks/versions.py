"""Two versions of Raresight side by side, each in a process and with a kernel cache of its own."""

import compileall
import io
import json
import math
import os
import select
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
_PACKAGES = ("engine", "presets")


@dataclass(frozen=True)
class Timing:
    """One answer of `probe.py`. `failure` says why there is none."""

    seconds: float = math.inf
    cpu_seconds: float = math.inf
    value: float | None = None
    width: float | None = None  # the relative half-width at 90%
    finished: bool = False  # it reached its precision, or is exact
    trusted: bool = False
    megabytes: float | None = None  # the peak of its process so far
    failure: str = ""


class Version:
    def __init__(self, source: Path, scratch: Path) -> None:
        """`source` holds the packages. `scratch` is an empty folder, for kernels and saved work."""
        self._scratch = scratch
        self._environment = os.environ | {
            "PYTHONPATH": str(source),
            "RARESIGHT_CACHE": str(scratch / "cache"),
            "RARESIGHT_DATA": str(scratch / "data"),
        }
        self._probe: subprocess.Popen[str] | None = None
        compileall.compile_dir(source / "engine", quiet=1)  # as an install does

    def ask(self, verb: str, model: Path, patience: float, **options: Any) -> Timing:
        """Runs `estimate` or `exact`, and gives up after `patience` seconds."""
        self._probe = self._probe or subprocess.Popen(
            [sys.executable, "-P", ROOT / "benchmarks/probe.py"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=self._environment,
        )
        assert self._probe.stdin
        assert self._probe.stdout
        print(json.dumps([verb, str(model), options]), file=self._probe.stdin, flush=True)
        answered = select.select([self._probe.stdout], [], [], patience)[0]
        if answered and (line := self._probe.stdout.readline()):
            return Timing(**json.loads(line))
        self.close()
        return Timing(failure="crashed" if answered else f"no answer in {patience:g} s")

    def command_seconds(self, *arguments: str, empty_cache: bool = False) -> float:
        """The wall time of a whole `raresight` process."""
        cache = {"RARESIGHT_CACHE": tempfile.mkdtemp(dir=self._scratch)} if empty_cache else {}
        command = [sys.executable, "-P", "-c", "from engine.cli import main; main()", *arguments]
        started = time.perf_counter()
        subprocess.run(command, env=self._environment | cache, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started

    def close(self) -> None:
        """Ends the process. The next question starts another."""
        if self._probe:
            self._probe.kill()
            self._probe.communicate()
        self._probe = None


@contextmanager
def side_by_side(revision: str) -> Iterator[tuple[Version, Version]]:
    """A git revision, and this checkout as it stands."""
    archive = subprocess.check_output(["git", "archive", revision, *_PACKAGES], cwd=ROOT)
    with tempfile.TemporaryDirectory() as theirs, tempfile.TemporaryDirectory() as ours:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(Path(theirs, "source"), filter="data")
        with (
            closing(Version(Path(theirs, "source"), Path(theirs))) as released,
            closing(Version(ROOT, Path(ours))) as current,
        ):
            yield released, current
