"""A run's elasticities and cuts as CSV files."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.analysis.figures import cut_in_words
from engine.analysis.weak_points.gains import points_of
from engine.formats.export import table_csv
from engine.reporting.naming import file_name
from engine.results import Interval, Result, Sensitivity
from engine.schemes.registry import scheme_named
from pages.parts.weak_points.exact_values import exact_values, result_with_cuts
from pages.shared.forms.download import offer_download
from pages.shared.session.live_race import LiveRace


def download_buttons(live: LiveRace) -> None:
    """Offer the CSV files. Each is made at the click, from the run as it stands then."""
    if live.race.finished and not live.race.standings()[0].result.sensitivities:
        return
    row = st.container(horizontal=True)
    files: dict[str, Callable[[LiveRace], bytes]] = {"elasticities": elasticities_csv}
    to_come = scheme_named(live.settings.scheme).ranks_cuts and not live.race.model.couplings
    if to_come or result_with_cuts(live).cut_shares:
        files["cuts"] = cuts_csv
    for name, write in files.items():
        with row:
            file = file_name(live.about.title, live.race.model, name, ".csv")
            offer_download(f"{name.capitalize()} as CSV", partial(write, live), file, "text/csv")


def elasticities_csv(live: LiveRace) -> bytes:
    """A row for each parameter, and then one for each rate factor that several groups share."""
    result, exact = live.race.standings()[0].result, exact_values(live)
    measure = result.settings.measure
    rows: list[tuple[str, str, Sensitivity, float | None]] = [
        (own.group, own.rate, own, exact.get((own.group, own.rate)))
        for own in result.sensitivities.get(measure, ())
    ]
    rows += [
        (point.lever.label, "shared_factor", point, point.lever.exact(exact))
        for point in points_of(result, live.race.model)
        if point.lever.owners[1:]
    ]
    return table_csv(
        {
            "measure": measure,
            "group": name,
            "rate": kind,
            **_columns("elasticity", own.elasticity, result, own.trusted),
            "exact": "" if truth is None else truth,
        }
        for name, kind, own, truth in rows
    )


def cuts_csv(live: LiveRace) -> bytes:
    result = result_with_cuts(live)
    return table_csv(
        {
            "cut": cut_in_words(cut, live.race.model, in_full=True),
            "share_of": cut.of,
            **_columns("share", cut.share, result, result.trusted or cut.share.rel_half_width == 0),
        }
        for cut in result.cut_shares
    )


def _columns(name: str, interval: Interval, result: Result, trusted: bool) -> dict[str, str | float]:
    return {
        name: interval.estimate or 0.0,
        "ci_low": interval.low or 0.0,
        "ci_high": interval.high or 0.0,
        "confidence": result.settings.confidence,
        "trusted": "yes" if trusted else "no",
    }
