"""The cache is named after all that compiled code is made from, and no mishap of its own ends a run."""

import ast
import functools
import inspect
import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import engine
from engine.jit import cache
from engine.jit.kernels import PARTS


def modules_read_by(function):
    """Its own, and those that define a name which it uses."""
    module = sys.modules[function.__module__]
    return {module, *(module_defining(name, module) for name in function.__code__.co_names)}


def module_defining(name, module):
    """Follows imports to their end, also through a package that only passes the name on."""
    for node in imports_of(module):
        for alias in node.names:
            if name == (alias.asname or alias.name):
                value = getattr(module, name)
                return (
                    value
                    if inspect.ismodule(value)
                    else module_defining(alias.name, sys.modules[node.module])
                )
    return module


@functools.cache
def imports_of(module):
    body = ast.parse(inspect.getsource(module)).body
    return [node for node in body if isinstance(node, ast.ImportFrom) and node.module.startswith("engine")]


def test_every_source_that_a_kernel_reads_is_in_the_digest():
    for found in pkgutil.walk_packages(engine.__path__, "engine."):
        if "cluster" not in found.name:
            import_module(found.name)
    functions = [inspect.unwrap(part) for part in PARTS if part.__module__.startswith("engine.")]
    read = {Path(module.__file__) for function in functions for module in modules_read_by(function)}
    assert len(read) > 10
    assert {path for path in read if not any(mark in path.read_bytes() for mark in cache._MARKS)} == set()


def script_around(call, before=""):
    """It prints the kernel's answer, and whether it had to be compiled."""
    return (
        "import os, signal, sys, threading\n"
        "from tests.jit.doubling import doubled\n"
        f"{before}\n{call}\n"
        "print('numba' in sys.modules)"
    )


@pytest.fixture
def start(tmp_path):
    """Starts a process with a cache and a temporary folder of this test's own."""
    (tmp_path / "temporary").mkdir()
    folders = {"RARESIGHT_CACHE": str(tmp_path / "cache"), "TMPDIR": str(tmp_path / "temporary")}

    def start(before="", call="print(doubled(21))"):
        return subprocess.Popen(
            [sys.executable, "-B", "-c", script_around(call, before)],
            cwd=Path(__file__).parents[2],
            env=os.environ | folders,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    yield start
    assert list((tmp_path / "temporary").iterdir()) == []


def printed(process):
    return process.communicate()[0].split()


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


COMPILED, LOADED = ["42", "True"], ["42", "False"]
# Permissions would not stop a test that runs as root.
READ_ONLY = """
def refuse(event, arguments):
    writes = arguments[2] & os.O_WRONLY if event == "open" else event in ("os.mkdir", "os.utime", "os.remove")
    if writes and str(arguments[0]).startswith(os.environ["RARESIGHT_CACHE"]):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"


def test_two_processes_compile_at_once_and_an_emptied_file_mends_itself(start, tmp_path):
    assert [printed(each)[0] for each in [start(), start()]] == ["42", "42"]
    (file,) = files_in(tmp_path)
    assert printed(start()) == LOADED
    file.write_bytes(b"")
    assert [printed(start()), printed(start())] == [COMPILED, LOADED]


def test_a_read_only_cache_is_done_without_when_cold_and_used_when_warm(start):
    assert [printed(start(before)) for before in (READ_ONLY, "", READ_ONLY)] == [COMPILED, COMPILED, LOADED]


def test_a_full_disk_leaves_no_draft(start, tmp_path):
    assert (printed(start(FULL_DISK)), files_in(tmp_path)) == (COMPILED, [])


def test_old_drafts_and_folders_go_and_a_draft_in_use_stays(tmp_path):
    own, unused = tmp_path / "own", tmp_path / "unused"
    for file in (own / "kernel", own / "killed.draft", unused / "kernel"):
        file.parent.mkdir(exist_ok=True)
        file.touch()
        os.utime(file, (0, 0))
    (own / "in-use.draft").touch()
    for folder in (own, unused):
        os.utime(folder, (0, 0))
    cache._tidy_around(own)
    assert sorted(files_in(tmp_path)) == [own / "in-use.draft", own / "kernel"]


def while_compiling(action):
    return f"""
from engine.jit import compiler
optimise, begun = compiler._optimise, threading.Event()
signal.signal(signal.SIGINT, signal.default_int_handler)
def held_up(*arguments):
    begun.set()
    {action}
    optimise(*arguments)
compiler._optimise = held_up
"""


IN_THE_BACKGROUND = "threading.Thread(target=doubled, args=(21,), daemon=True).start(); begun.wait()"


def test_ctrl_c_in_a_compilation_is_raised_and_the_next_call_compiles(start):
    before = while_compiling("compiler._optimise = optimise; signal.raise_signal(signal.SIGINT)")
    call = "try: doubled(1)\nexcept KeyboardInterrupt: print('interrupted', doubled(21))"
    assert printed(start(before, call)) == ["interrupted", *COMPILED]


def test_an_exit_waits_for_a_kernel_that_is_being_compiled_and_keeps_it(start):
    leaving = start(while_compiling("threading.main_thread().join()"), IN_THE_BACKGROUND)
    assert (printed(leaving), leaving.returncode, printed(start())) == (["True"], 0, LOADED)


def test_ctrl_c_ends_that_wait_without_a_crash(start, tmp_path):
    interrupt = """
    main, frames = threading.main_thread().ident, sys._current_frames
    while main not in frames() or frames()[main].f_code.co_name != "_wait_for_the_compiler":
        threading.Event().wait(0.01)
    signal.pthread_kill(main, signal.SIGINT)
    threading.Event().wait()""".strip()
    leaving = start(while_compiling(interrupt), IN_THE_BACKGROUND)
    assert (printed(leaving), leaving.returncode, files_in(tmp_path)) == (["True"], 130, [])
