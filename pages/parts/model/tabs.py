"""The keys and labels of the editor's tabs, by which one form can open another."""

VIEW_KEY, DIAGRAM_VIEW = "view", ":material/hub: Diagram"
PANEL_KEY, SELECTION_PANEL, RULE_PANEL, CREWS_PANEL = "side-panel", "Rates", "Up when", "Crews"
