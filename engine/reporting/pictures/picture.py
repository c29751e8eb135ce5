"""A still picture of any model: its network, or else a block diagram of its up condition."""

from html import escape
from pathlib import Path

from engine.model.system import Model
from engine.reporting.pictures.block_diagram import block_diagram
from engine.reporting.pictures.network_drawing import network_drawing
from engine.reporting.pictures.paint import UNPAINTED, Paint

STYLE = Path(__file__).with_name("picture.css").read_text(encoding="utf-8")


def picture_svg(
    model: Model,
    height: int = 320,
    *,
    width: int | None = None,
    thumbnail: bool = False,
    paint: Paint = UNPAINTED,
) -> str:
    """The model as SVG, which `STYLE` colours from the theme.

    A thumbnail leaves out the legend and crowded labels.
    With a `width`, a wide network is drawn to fit it, so that its text need not shrink with the picture.
    """
    drawing = (
        network_drawing(model, height, width, thumbnail, paint)
        if model.links
        else block_diagram(model, paint, thumbnail)
    )
    if width and model.links:
        height = min(height, round(drawing.height))
    # Small drawings grow a little, but not until their text shouts.
    style = f"height:{height}px;max-width:{1.4 * drawing.width:.0f}px"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {drawing.width:.0f} {drawing.height:.0f}" '
        f'style="{style}" role="img" aria-label="{escape(model.name)}">{drawing.markup}</svg>'
    )
