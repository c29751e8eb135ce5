"""The cache folder's name must change with everything that compiled code is made from."""

import ast
import inspect
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import engine
from engine.jit import cache
from engine.jit.kernels import PARTS


def modules_read_by(function):
    """Its own, and those from which its module imports a name that it uses."""
    names, module = set(function.__code__.co_names), sys.modules[function.__module__]
    yield module
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("engine"):
            for name in names & {alias.asname or alias.name for alias in node.names}:
                value = getattr(module, name)
                yield value if inspect.ismodule(value) else sys.modules[node.module]


def test_every_source_that_a_kernel_reads_is_in_the_digest():
    for found in pkgutil.walk_packages(engine.__path__, "engine."):
        if "cluster" not in found.name:
            import_module(found.name)
    functions = [inspect.unwrap(part) for part in PARTS if part.__module__.startswith("engine.")]
    read = {Path(module.__file__) for function in functions for module in modules_read_by(function)}
    assert len(read) > 10
    assert {path for path in read if not any(mark in path.read_bytes() for mark in cache._MARKS)} == set()
