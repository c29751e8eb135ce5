"""The smallest sets of failures that bring the system down, to highlight in the diagram."""

import streamlit as st

from engine.analysis.figures import clause_in_words
from engine.editing.drafts import PartId, groups
from engine.editing.missing import outline
from engine.model.system import Model
from engine.phrases import listed, plural
from engine.structure.cut import Cut
from engine.structure.cuts import smallest_cuts
from pages.parts.model.session import EditorSession
from pages.shared.text import escape_markdown

_LISTED = 20
_SEVERAL_AT_ONCE = {
    "common_causes": "a common cause",
    "beta": "a beta factor",
    "start_failure": "a failure to start",
}


def render_cuts(session: EditorSession) -> set[PartId]:
    """List the smallest minimal cuts, and return the parts of the chosen one, to highlight."""
    model = session.derived(outline)
    if model is None:
        st.caption("A cut is a set of failures that brings the system down. First say when it is up.")
        return set()
    with st.spinner("Finding the smallest cuts…"):
        cuts = _cuts_of(model)
    if not cuts:
        st.caption("No cut was found.")
        return set()
    smallest = [cut for cut in cuts if cut.size == cuts[0].size]
    if cuts[0].size == 1:
        st.markdown("**A single failure** can bring the system down.")
    else:
        st.markdown(f"It takes **{cuts[0].size:,} failed units** at once to bring the system down.")
    if several := [words for key, words in _SEVERAL_AT_ONCE.items() if key in model.features]:
        st.caption(f"In this model one event can take several units down, through {listed(several, 'or')}.")
    options = [smallest, *([cut] for cut in cuts)]
    overview = (
        f"The {len(smallest)} smallest together" if len(smallest) < _LISTED else f"These {_LISTED} together"
    )
    labels = [overview, *(f"{_in_words(cut, model)} :gray[· {plural(cut.size, 'unit')}]" for cut in cuts)]
    first = 1 if len(smallest) == 1 else 0
    chosen = st.radio(
        "Highlight",
        range(first, len(options)),
        format_func=labels.__getitem__,
        key=f"cut-{model.fingerprint}",
    )
    ids = {model.groups[position].id for cut in options[chosen] for position in cut.groups}
    return {part for part in session.derived(groups) if part.id in ids}


@st.cache_resource(max_entries=16, show_spinner=False, hash_funcs={Model: lambda model: model.fingerprint})
def _cuts_of(model: Model) -> list[Cut]:
    return smallest_cuts(model, _LISTED)


def _in_words(cut: Cut, model: Model) -> str:
    pools = (([model.groups[position] for position in groups], failed) for groups, failed in cut.clauses)
    return escape_markdown(" + ".join(clause_in_words(pool, failed) for pool, failed in pools))
