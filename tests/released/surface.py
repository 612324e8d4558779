"""Describe all that a program can rely on: names, parameters, flags and JSON fields.

Run by the Python of a release, outside the checkout, this prints that release's record:

    python path/to/tests/released/surface.py > path/to/tests/released/VERSION.json
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
from pathlib import Path
from tempfile import TemporaryDirectory

PACKAGES = ("asrg", "asrg_cli.pictures", "certificates", "gadget", "reduction", "solver")
USERS_NAMES = {"a", "b", "p", "q", "r", "f", "g", "h", "su", "sv", "uv", "ut", "vt", "st"}
LINES = (
    "audit roots.json --certificate proof.json",
    "audit ties.json",
    "check proof.json",
    "check proof.json --game ties.json",
    "solve roots.json",
    "verify roots.json flow.json",
    "sweep ties.json --demand a 0 1 --samples 2 --resolution 1 --jobs 1",
    "states bridge.json",
    "fitness gadget.json",
    "decide roots.json --bound 9",
    "reduce 1 1 --out H.json",
    "decide H.json",
)


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    return [f"{p.kind.name} {p.name}" + _default(p) for p in found]


def _default(parameter):
    return "" if parameter.default is parameter.empty else f"={parameter.default!r}"


def names():
    """Map each public name, and each member of a public class, to its parameters or None."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{package}.{name}"] = parameters(value) if callable(value) else None
            if inspect.isclass(value):
                found |= {f"{package}.{name}.{k}": v for k, v in _members(value).items()}
    return found


def _members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    found = dict.fromkeys(field.name for field in fields if not field.name.startswith("_"))
    for name, member in inspect.getmembers(kind):
        is_ours = inspect.isfunction(member) or inspect.ismethod(member)
        if not name.startswith("_") and not hasattr(Exception, name):
            found[name] = parameters(member) if is_ours else None
        elif is_ours and name.endswith("_") and name != "__init__":
            found[name] = None
    return found


def flags():
    """Map each command's flags and arguments to the words they take, and whether they must come."""
    from asrg_cli.main import main

    found = {}
    for name, command in main.commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for p in command.params:
            for flag in [f"#{arguments.index(p) + 1}"] if p in arguments else p.opts:
                words = 0 if getattr(p, "is_flag", False) else p.nargs
                choices = list(getattr(p.type, "choices", ()))
                found[f"{name} {flag}"] = [words, p.required, choices]
    return found


def json_fields():
    """Map command lines to the paths of the fields that they print."""
    import reduction

    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        _write_inputs()
        printed = {line: _printed(line) for line in LINES}
    # These two commands take long, and print what `to_dict` returns.
    printed["claims"] = reduction.Claims((reduction.Claim("id", "", True, ""),)).to_dict()
    proof = reduction.Proof("T.json", "", (), 3, 10, "current", None)
    printed["prove"] = reduction.Proofs((proof,)).to_dict()
    return {line: sorted(set(_paths(data))) for line, data in printed.items()}


def _write_inputs():
    def game(costs, players):
        edges = [{"id": e, "from": e[0], "to": e[1], "cost": cost} for e, cost in costs.items()]
        keys = ("id", "from", "to", "demand")
        return {"edges": edges, "players": [dict(zip(keys, p, strict=True)) for p in players]}

    def links(*costs):
        edges = [{"id": e, "cost": cost} for e, cost in zip("fgh", costs, strict=False)]
        return {"edges": edges, "players": [{"id": "a", "demand": 1}]}

    bridge = {"su": "x + 2", "sv": "x + 3", "uv": "x", "ut": "x + 3", "vt": "x + 2", "st": "x"}
    two = [("b", "s", "t", 9), ("r", "s", "t", 8)]
    files = {
        "roots": links("x^2", "2"),
        "ties": links("x", "1", "1"),
        "flow": {"flows": {"a": {"f": 1}}},
        "bridge": game(bridge, two),
        "gadget": game(bridge, [*two, ("p", "u", "v", 1), ("q", "v", "t", 1)]),
    }
    for name, data in files.items():
        Path(f"{name}.json").write_text(json.dumps(data))


def _printed(line):
    from asrg_cli.main import main

    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([*line.split(), "--json"])
    return json.loads(out.getvalue())


def _paths(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            is_users = key in USERS_NAMES or any(map(str.isdigit, key))
            yield from _paths(value, f"{path}.{'*' if is_users else key}")
    elif isinstance(data, list):
        yield f"{path}: list"
        for value in data:
            yield from _paths(value, f"{path}[]")
    else:
        yield path if data is None else f"{path}: {type(data).__name__}"


if __name__ == "__main__":
    parts = {"names": names(), "flags": flags(), "json": json_fields()}
    tables = (
        f'"{part}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        + "\n}"
        for part, table in parts.items()
    )
    print("{" + ",\n".join(tables) + "}")  # noqa: T201
