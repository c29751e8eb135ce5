"""The race that the visitor is setting up."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from engine.analysis.unused_inputs import options_for
from engine.measures import MEASURES
from engine.model.sla import parse_period
from engine.model.system import Model
from engine.model.units import parse_time
from engine.runs.compiling import compile_ahead
from engine.schemes.registry import REFEREE, SCHEMES
from engine.settings import Settings
from pages.shared.forms.limits import Limits, widget_key
from pages.shared.forms.refusals import reading
from pages.shared.session.workspace import Workspace

USUAL_SCHEMES = ("auto", "crude", "bfb", "blr", "blrc")
_READERS: dict[str, Callable[[str, str], float]] = {"horizon": parse_period, "downtime": parse_time}


@dataclass
class RaceEntry:
    """One scheme in the line-up. It keeps options that no longer apply, in case the visitor switches back."""

    scheme: str
    options: dict[str, Any] = field(default_factory=dict)
    key: str = field(default_factory=widget_key)


@dataclass
class RaceForm(Limits):
    entries: list[RaceEntry] = field(default_factory=lambda: [RaceEntry(name) for name in USUAL_SCHEMES])
    measure: str = "unavailability"
    times: dict[str, str] = field(default_factory=lambda: {"horizon": "1 yr", "downtime": "5 min"})
    # These two are of the model that the form was last fitted to.
    couplings: tuple[str, ...] = field(default=(), kw_only=True)
    has_long_run: bool = field(default=True, kw_only=True)

    def fit_to(self, model: Model) -> None:
        """Offer only the schemes and measures that this model has. The other entries are kept for later."""
        self.couplings, self.has_long_run = model.couplings, not model.never_repaired
        if not self.racing:
            self.entries.append(RaceEntry(REFEREE))

    @property
    def schemes(self) -> list[str]:
        """The schemes that take the model."""
        return [name for name, scheme in SCHEMES.items() if scheme.takes_couplings or not self.couplings]

    @property
    def racing(self) -> list[RaceEntry]:
        """The entries whose schemes take the model."""
        return [entry for entry in self.entries if entry.scheme in self.schemes]

    @property
    def needs(self) -> tuple[str, ...]:
        """The names of the times that the measure needs, such as a horizon. A long-run measure needs none."""
        return MEASURES[self.measure].needs

    def options_of(self, entry: RaceEntry) -> list[str]:
        """The options that an entry's scheme reads for the chosen measure."""
        return options_for(entry.scheme, mission=bool(self.needs))

    def compile_ahead(self) -> None:
        question = Settings(measure="unreliability", horizon=1) if self.needs else Settings()
        compile_ahead(*(replace(question, scheme=entry.scheme) for entry in self.racing))

    def entrants(self, time_unit: str = "h") -> list[Settings]:
        """The settings of each entry. Raises `InputError` for a time that cannot be read."""
        times = {}
        for name in self.needs:
            with reading(name):
                times[name] = _READERS[name](self.times[name], time_unit)
        return [
            self.settings(
                measure=self.measure,
                scheme=entry.scheme,
                **times,
                **{name: entry.options[name] for name in self.options_of(entry) if name in entry.options},
            )
            for entry in self.racing
        ]


@dataclass
class _Loan:
    """A demo's form, which stands in for the visitor's own for as long as the demo's model is loaded."""

    form: RaceForm | None = None
    epoch: int = -1


def lend_race_form(workspace: Workspace, form: RaceForm) -> RaceForm:
    """Use this form until another model is loaded."""
    workspace.adopt(_Loan(form, workspace.epoch))
    return form


def race_form_of(workspace: Workspace) -> RaceForm:
    loan = workspace.own(_Loan)
    return loan.form if loan.form and loan.epoch == workspace.epoch else workspace.own(RaceForm)


def time_method_entries() -> list[RaceEntry]:
    biased = [
        RaceEntry(scheme, {"time_method": method})
        for scheme in ("sfb", "bfb", "bias2")
        for method in ("plain", "forcing", "conditioning")
    ]
    return [*biased, RaceEntry("crude")]
