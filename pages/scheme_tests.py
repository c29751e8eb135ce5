"""The Scheme tests page: how the schemes fare as failures get rarer, and whether their intervals hold."""

import streamlit as st

from engine.analysis.studies.kinds import KINDS
from pages.parts.scheme_tests.forms import SchemeTestForms
from pages.shared.scheme_links import STUDY_KEY, scheme_links
from pages.shared.session.live_study import KIND_SWITCHES
from pages.shared.shell import open_page
from pages.shared.studies.study_page import show_study, study_header

PAGE = "Scheme tests"

workspace = open_page(PAGE)
forms = workspace.own(SchemeTestForms, lambda: SchemeTestForms(workspace))
# The address names the study. Where it does not, as on coming from Runs, the workspace does.
titles: dict[str, str] = {form.kind: KINDS[form.kind].title for form in forms.offered}
last = workspace.switches.get(KIND_SWITCHES[PAGE], next(iter(forms.forms)))
title = workspace.switches[KIND_SWITCHES[PAGE]] = titles.get(st.query_params.get(STUDY_KEY, ""), last)
if title != last:
    # A link to the page that is already open leaves the browser's address as it was. The next click would
    # send that old address, and bring the other study back.
    st.query_params[STUDY_KEY] = forms.forms[title].kind
header = study_header()
with header:
    scheme_links(title)
show_study(workspace, forms, forms.forms[title], header)
