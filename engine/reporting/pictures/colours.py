"""Colours that show on the light theme and on the dark one: one for each scheme, and a scale of heat."""

import zlib
from collections.abc import Sequence

# Okabe and Ito's colour-blind-safe set goes to the schemes that most often race; Paul Tol's fill it out.
_COLOURS = {
    "auto": "#1f83d0",
    "crude": "#8a949e",
    "sfb": "#d55e00",
    "bfb": "#e69f00",
    "bias2": "#b0a020",
    "distance": "#a0704a",
    "blr": "#cc79a7",
    "blrc": "#009e73",
    "blrc-greedy": "#6aa84f",
    "zva-v0": "#56b4e9",
    "zva-v1": "#44aa99",
    "zva-v2": "#b07fe0",
    "zva-threshold": "#aa4499",
    "bounds": "#00997f",
    "control": "#dd8500",
}
_SPARE = ("#ee6677", "#999933", "#33bbee", "#ee7733")
_REPEAT_SHADES = (0.0, -0.35, 0.45, -0.55, 0.25)
# From mild to severe. Each is darker than the last, so the order holds in grey and for the colour-blind.
HEAT = ("#fbeaa5", "#f9b455", "#ee7239", "#cf3a4c", "#93216b")
# For ducts. None is red or orange, which say that a part is down or weak.
SLEEVES = (
    "#14a396",
    "#9467e0",
    "#62ab2e",
    "#2fa8e0",
    "#d873c4",
    "#a89a3c",
    "#5a6fe0",
    "#8c7a6b",
    "#2f7d4f",
    "#7f96a8",
)


def scheme_colours(schemes: Sequence[str]) -> list[str]:
    """A colour for each entry. A scheme that comes again gets another shade of its own."""
    return [_shade(_colour(name), schemes[:place].count(name)) for place, name in enumerate(schemes)]


def heat_colour(strength: float) -> str:
    """The colour of `HEAT` for a strength from 0 to 1."""
    place = min(max(strength, 0), 1) * (len(HEAT) - 1)
    below = min(int(place), len(HEAT) - 2)
    ends = zip(*(bytes.fromhex(colour[1:]) for colour in HEAT[below : below + 2]), strict=True)
    return "#" + bytes(round(low + (high - low) * (place - below)) for low, high in ends).hex()


def translucent(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"


def _colour(scheme: str) -> str:
    return _COLOURS.get(scheme) or _SPARE[zlib.crc32(scheme.encode()) % len(_SPARE)]


def _shade(colour: str, repeat: int) -> str:
    amount = _REPEAT_SHADES[repeat % len(_REPEAT_SHADES)]
    goal = 255 if amount > 0 else 0
    return "#" + bytes(round(part + (goal - part) * abs(amount)) for part in bytes.fromhex(colour[1:])).hex()
