"""The table in which the visitor prices units, crews and parts. It writes them into the model."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from engine.analysis.studies.resource_edits import priced
from engine.analysis.studies.resources import Holding, Resource, for_sale
from engine.model.document import Document
from engine.model.limits import LARGEST_NUMBER
from pages.shared.forms.limits import widget_key
from pages.shared.session.workspace import Workspace

_ROW_PIXELS, _MOST_ROWS_IN_SIGHT = 35, 10


@dataclass
class PriceTable:
    """The table's state. Its widget reports edits against the rows that it began with, which stay fixed."""

    rows: dict[Resource, Holding] = field(default_factory=dict)
    base: Document = field(default_factory=dict)
    result: Document | None = None  # what the edits have made of the base
    key: str = field(default_factory=widget_key)

    def draw(self, workspace: Workspace) -> None:
        if workspace.document is not self.result or self.key not in st.session_state:
            # Crews and stocks come first, as they are few and would be lost below a network's links.
            rows = sorted(for_sale(workspace.model()).items(), key=lambda row: row[0].noun == "unit")
            self.rows, self.key = dict(rows), f"prices-{widget_key()}"
            self.base = self.result = workspace.document
        table = pd.DataFrame(
            {
                "One more": [resource.noun for resource in self.rows],
                "In": [resource.id or "repair" for resource in self.rows],
                "Today": [int(held.amount) for held in self.rows.values()],
                "Price": pd.Series([held.price for held in self.rows.values()], dtype=float),
            }
        )
        st.data_editor(
            table,
            key=self.key,
            hide_index=True,
            disabled=["One more", "In", "Today"],
            column_config={"Price": st.column_config.NumberColumn(min_value=0, max_value=LARGEST_NUMBER)},
            placeholder="",
            height=_ROW_PIXELS * (min(len(table), _MOST_ROWS_IN_SIGHT) + 1) + 3,
            on_change=self._apply,
            args=(workspace,),
        )
        st.caption(
            "Prices are in any one currency, and are kept in the model. An item with none is not bought."
        )

    def _apply(self, workspace: Workspace) -> None:
        if workspace.document is not self.result:  # another tab has changed the model, whose edits must stay
            st.toast("The model was changed elsewhere, so that price was not taken. Please type it again.")
            return
        resources, edits = list(self.rows), st.session_state[self.key]["edited_rows"]
        prices = {resources[int(row)]: cells["Price"] for row, cells in edits.items() if "Price" in cells}
        self.result = priced(self.base, prices)
        workspace.edit_document(self.result)
