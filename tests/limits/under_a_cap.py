"""A script: gives every oversized file to every way in, with little memory, and prints what each said."""

import io
import json
import re
import resource
import sys
from contextlib import redirect_stderr
from pathlib import Path

import pytest

from engine.cli import main
from tests.limits import oversized
from tests.pages.page_driver import markup, run_page, workspace_with

MEMORY_TO_SPARE = 400 * 2**20
YAML_VIEW, OPEN_VIEW = ":material/code: YAML", ":material/folder_open: Open or import"


def cap_memory():
    """Above what the libraries have taken, which differs from machine to machine."""
    taken = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_DATA, (taken + MEMORY_TO_SPARE,) * 2)


def command_line(name, data):
    Path(name).write_bytes(data)
    sys.argv = ["raresight", "info", name]
    with redirect_stderr(io.StringIO()) as message, pytest.raises(SystemExit, match="2"):
        main()
    Path(name).unlink()
    return message.getvalue()


def model_page(view):
    app = run_page("model", workspace_with({"name": "Mine"}))
    show(app, view)
    return app


def show(app, view):
    app.session_state["view"] = view
    assert not app.run().exception
    assert app.session_state["workspace"].document == {"name": "Mine"}


def upload(app, name, data):
    app.file_uploader[0].set_value((name, data, "application/octet-stream"))
    show(app, OPEN_VIEW)
    return app.error[0].value if app.error else re.search("<li>(.*)</li>", markup(app))[1]


def type_in(app, text):
    app.text_area[0].set_value(text)
    show(app, YAML_VIEW)
    return next(line.value for line in app.markdown if "The model is unchanged" in line.value)


def refusals():
    uploads, typing = model_page(OPEN_VIEW), model_page(YAML_VIEW)
    cap_memory()
    for name, text, cause in (*oversized.model_files(), *oversized.unfinished_model_files()):
        yield name, "command line", cause, command_line(f"{name}.yaml", text.encode())
        yield name, "upload", cause, upload(uploads, f"{name}.yaml", text.encode())
        yield name, "YAML view", cause, type_in(typing, text)
    for name, content, cause in (*oversized.network_files(), *oversized.workbooks()):
        data = content if isinstance(content, bytes) else content.encode()
        yield name, "command line", cause, command_line(name, data)
        yield name, "upload", cause, upload(uploads, name, data)


if __name__ == "__main__":
    for refusal in refusals():
        print(json.dumps(refusal), flush=True)
