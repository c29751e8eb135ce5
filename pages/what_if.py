"""The What if page: studies of other rates, crews, stocks, upgrades and designs."""

from pages.parts.what_if.forms import WhatIfForms
from pages.shared.live_view import remembered_switch
from pages.shared.session.live_study import KIND_SWITCHES
from pages.shared.shell import open_page
from pages.shared.studies.study_page import show_study, study_header

PAGE = "What if"

workspace = open_page(PAGE)
forms = workspace.own(WhatIfForms, lambda: WhatIfForms(workspace))
header = study_header()
with header:
    title = remembered_switch(workspace, "Study", forms.titles(), KIND_SWITCHES[PAGE])
show_study(workspace, forms, forms.forms[title], header)
if forms.forms[title].kind == "upgrades":
    forms.offer_costs()
