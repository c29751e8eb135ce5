"""Starting the dashboard, from a checkout or from an installed wheel."""

import sys
from pathlib import Path


def dashboard_script() -> Path:
    root = Path(__file__).parents[2]
    installed = root / "raresight_dashboard" / "app.py"
    return installed if installed.is_file() else root / "app.py"


def serve(port: int | None) -> None:
    """Streamlit reads the `.streamlit` folder beside the script, whichever folder it is started from."""
    from streamlit.web import cli

    sys.argv = ["streamlit", "run", str(dashboard_script()), *([f"--server.port={port}"] if port else [])]
    cli.main(prog_name="streamlit")
