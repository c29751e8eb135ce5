"""What the visitor asks about a mission."""

from dataclasses import dataclass, replace

from engine.model.sla import Sla, parse_period, parse_sla
from engine.settings import Settings
from pages.shared.choices import Limits
from pages.shared.refusals import reading

# The MTTF only draws a line to compare with, so it gives way to the answers early.
_MTTF_PRECISION, _MTTF_SECONDS = 0.01, 10


@dataclass
class Question(Limits):
    horizon: str = "1 yr"
    sla: str = "99.999% per month"

    def entrants(self, time_unit: str) -> list[Settings]:
        """For the SLA, the unreliability, the downtime and the MTTF. Raises `InputError` for bad text."""
        with reading("horizon"):
            horizon = parse_period(self.horizon, time_unit)
        with reading("SLA"):
            sla = parse_sla(self.sla, time_unit, horizon) if self.sla.strip() else Sla(horizon, 0.0)
        return [
            self.settings(measure="downtime-exceeds", horizon=sla.period, downtime=sla.downtime, curve=True),
            self.settings(measure="unreliability", horizon=horizon, curve=True),
            self.settings(measure="interval-unavailability", horizon=horizon, curve=True),
            replace(
                self.settings(measure="mttf"),
                precision=max(self.precision or 0, _MTTF_PRECISION),
                max_seconds=min(self.max_seconds or _MTTF_SECONDS, _MTTF_SECONDS),
            ),
        ]
