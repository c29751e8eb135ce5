"""One run, from start to end."""

from collections.abc import Callable
from dataclasses import replace

from engine.errors import InputError
from engine.model.system import Model
from engine.results import Result
from engine.runs.pool import Pool, available_cores
from engine.runs.race import Race
from engine.settings import Settings

DEFAULT_PRECISION, DEFAULT_SECONDS = 0.01, 60.0
MOST_THREADS = 256
_PROGRESS_SECONDS = 0.1


def estimate(
    model: Model,
    settings: Settings | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[Result], object] | None = None,
) -> Result:
    """Simulate until a limit in `settings` is met; with none, until ±1% or for a minute.

    `progress` gets the result so far, several times a second. Ctrl-C stops the run and returns it.
    """
    race = Race(model, [with_a_limit(settings or Settings())])
    see_through(race, threads, progress)
    result = race.standings()[0].result
    if result.error:
        raise InputError(result.error)
    return result


def see_through(
    race: Race, threads: int | None = None, progress: Callable[[Result], object] | None = None
) -> None:
    """Run a race on threads of its own, until it ends or Ctrl-C stops it."""
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise InputError(f"threads must be from 1 to {MOST_THREADS}, not {threads}")
    pool = Pool(threads or available_cores())
    try:
        race.start(pool)
        while not race.wait(_PROGRESS_SECONDS):
            if progress:
                progress(race.standings()[0].result)
    except KeyboardInterrupt:
        pass
    finally:
        race.stop()
        pool.close()


def with_a_limit(settings: Settings) -> Settings:
    if (settings.precision, settings.samples, settings.max_seconds) == (None, None, None):
        return replace(settings, precision=DEFAULT_PRECISION, max_seconds=DEFAULT_SECONDS)
    return settings
