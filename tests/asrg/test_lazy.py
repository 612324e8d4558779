import importlib
import subprocess
import sys

import pytest

import asrg

LAZY = ["asrg", "gadget", "reduction", "solver"]


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True)


@pytest.mark.parametrize("package", [*LAZY, "certificates"])
def test_every_listed_name_is_served(package):
    module = importlib.import_module(package)
    assert len(module.__all__) >= 5
    assert all(hasattr(module, name) and name in dir(module) for name in module.__all__)
    with pytest.raises(AttributeError, match="no attribute 'audti'"):
        module.audti  # noqa: B018


@pytest.mark.parametrize("package", ["certificates", "gadget", "reduction", "solver"])
def test_the_front_door_serves_the_other_packages(package):
    module = importlib.import_module(package)
    for name in set(module.__all__) - {"METHODS"}:
        assert getattr(asrg, name) is getattr(module, name)


def test_importing_a_package_loads_no_mathematics():
    loaded = python("-c", f"import {', '.join(LAZY)}, sys; print(*sys.modules)").stdout.split()
    assert not {"flint", "numpy", "asrg.game", "certificates"} & {*loaded}


def test_a_time_limit_loads_none_of_the_checkers_rules():
    loaded = python("-c", "import asrg.workers.interrupts, sys; print(*sys.modules)").stdout.split()
    assert "certificates.clock" in loaded
    assert "certificates.core.checker" not in loaded


def test_all_names_import_without_matplotlib():
    code = "import sys; sys.modules['matplotlib'] = None; from asrg import *; print(draw.__name__)"
    assert python("-c", code).stdout == "draw\n"


def test_the_package_runs_as_the_command():
    assert python("-m", "asrg", "--help").stdout.startswith("Usage: asrg [OPTIONS] COMMAND")
