"""A model's picture on a page."""

import streamlit as st

from engine.model.system import Model
from engine.pictures.picture import STYLE, picture_svg

# `st.html` strips SVG. Every label in the markup has been escaped.
_SCRIPT = """export default ({data, parentElement}) => {
  parentElement.querySelector(".picture").innerHTML = data.svg;
}"""


def show_picture(model: Model, height: int = 320, *, thumbnail: bool = False, key: str = "picture") -> None:
    mount = st.components.v2.component(
        "raresight_picture", html="<div class=picture></div>", css=STYLE, js=_SCRIPT
    )
    mount(data={"svg": picture_svg(model, height, thumbnail=thumbnail)}, key=key, height=height)
