"""Users' text stays text. For HTML and SVG, use `html.escape`."""

import html
import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds addresses, emoji, icons and arrows after it has undone the backslashes.
_FOUND_LATER = re.compile(r":(?=\S)|@(?=\w)|(?<=www)\.|-(?=[->])|<(?=-)|[<>~](?==)", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def escape_markdown(text: object) -> str:
    """For `st.markdown`, alerts, captions, tooltips and the labels of widgets."""
    one_line = " ".join(str(text).split())
    parted = _FOUND_LATER.sub(lambda mark: _WORD_JOINER + mark[0] + _WORD_JOINER, one_line)
    return _PUNCTUATION.sub(r"\\\g<0>", parted)


def escape_plotly(text: object) -> str:
    """For names, titles and hover text, where Plotly reads tags, and `%{...}` in templates."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")
