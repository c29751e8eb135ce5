"""What the visitor asks of a snapshot."""

from dataclasses import dataclass, field

import streamlit as st

from engine.analysis.unused_inputs import in_words, unused_in_snapshot
from engine.measures import STATIC
from engine.model.sla import parse_period
from engine.model.system import Model
from engine.schemes.registry import STATIC_SCHEMES
from engine.settings import Settings
from engine.snapshot.chances import Chances, needing_a_horizon, risky_chances
from pages.shared.forms.limits import Limits, sampling_widgets, stopping_widgets, widget_key
from pages.shared.forms.refusals import reading
from pages.shared.live_view import unused_notice

_HORIZON_TIP = (
    "A unit with a down probability keeps it. Any other is down with its chance to fail within this time, "
    "such as `1 yr`, with no repair. Leave it empty for its long-run share of downtime."
)


@dataclass
class SnapshotForm(Limits):
    max_seconds: float | None = 10
    horizon: str = ""
    schemes: list[str] = field(default_factory=lambda: list(STATIC_SCHEMES))
    margin: str = ""  # the absolute accuracy to size a sample for; empty for one that suits the bounds
    needs_horizon: bool = False  # of the model that the form was last fitted to

    def fit_to(self, model: Model) -> None:
        """Start from a horizon of a year on coming to a model that has no long run."""
        needed = bool(needing_a_horizon(model))
        if needed and not self.needs_horizon and not self.horizon.strip():
            self.horizon, self.key = "1 yr", widget_key()
        self.needs_horizon = needed


@dataclass(frozen=True)
class Snapshot:
    """A model and a snapshot form that has been checked, with each unit's probability of being down."""

    model: Model
    horizon: float | None
    chances: Chances
    question: SnapshotForm

    def show_unused(self, *also: str) -> None:
        """Name the inputs that the snapshot does not use. `also` names further fields that this tab reads."""
        if lines := in_words(unused_in_snapshot(self.model, self.horizon, also=also)):
            st.html(unused_notice(lines))

    def entrants(self) -> list[Settings]:
        return [
            self.question.settings(measure=STATIC, horizon=self.horizon, scheme=name)
            for name in STATIC_SCHEMES
            if name in self.question.schemes
        ]


def snapshot_of(model: Model, question: SnapshotForm) -> Snapshot:
    """Check the form against a model.

    Raises `InputError` for a bad horizon, or a system that is never down.
    """
    with reading("horizon"):
        horizon = parse_period(question.horizon, model.time_unit) if question.horizon.strip() else None
    return Snapshot(model, horizon, risky_chances(model, horizon), question)


def question_widgets(question: SnapshotForm) -> None:
    question.horizon = st.text_input(
        "Horizon",
        question.horizon,
        key=f"horizon-{question.key}",
        help=_HORIZON_TIP,
        placeholder="such as 1 yr" if question.needs_horizon else "Long run",
        width=130,
    )
    question.schemes = st.segmented_control(
        "Schemes",
        list(STATIC_SCHEMES),
        selection_mode="multi",
        default=question.schemes,
        key=f"schemes-{question.key}",
        help="\n\n".join(f"**{name}**: {scheme.summary}" for name, scheme in STATIC_SCHEMES.items()),
    )
    stopping_widgets(question)
    with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
        sampling_widgets(question)
