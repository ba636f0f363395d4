"""Lists what a program can rely on in the installed Skerry, one fact a line.

To pin a release, install it in an environment of its own, and run this file there:

    python tests/released/interface.py > tests/fixtures/interface/COMMIT.txt
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pyarrow.parquet as pq
import typer

import skerry
from skerry.cli.app import app

NEEDS = " needs "
"""Marks what a caller must supply. Unlike other facts, these may go, and none may be added."""


def problems():
    places = [(52.5, 13.4), (52.4, 13.1), (52.6, 13.3), (52.3, 13.5)]
    return [
        skerry.MultidimensionalKnapsack([5, 4, 3], [[3, 2, 2]], [4]),
        skerry.MultipleKnapsack([5, 4, 3], [3, 2, 2], [3, 2]),
        skerry.PMedian(coordinates=places, p=2, geographic=True),
        # Two vehicles carry 9 in all, but only two of these loads, so one customer is left out.
        skerry.Routing([0, 3, 3, 3], skerry.Fleet(0, 4.5, count=2), coordinates=places, geographic=True),
        skerry.Continuous(lambda x: x @ x, [(-1, 2)] * 2, log_evaluations=True),
    ]


def arguments_of(name, function):
    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    for place, parameter in enumerate(parameters):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name}() takes {parameter.name} at {place}"
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            yield f"{name}() takes {parameter.name} by name"
        if parameter.default is not parameter.empty:
            yield f"{name}() has {parameter.name}={parameter.default!r}"
        elif parameter.kind is not parameter.VAR_KEYWORD:
            yield f"{name}(){NEEDS}{parameter.name}"


def members_of(holder):
    fields = [field.name for field in dataclasses.fields(holder)] if dataclasses.is_dataclass(holder) else []
    inherited = dir(Exception)
    return [name for name in (*dir(holder), *fields) if not name.startswith("_") and name not in inherited]


def python_names():
    for name in skerry.__all__:
        thing = getattr(skerry, name)
        yield f"skerry has {name}"
        if not (isinstance(thing, type) and issubclass(thing, Exception)):
            yield from arguments_of(name, thing)
        if not isinstance(thing, type):
            continue
        for base in ValueError, RuntimeError, skerry.Problem:
            if issubclass(thing, base):
                yield f"{name} is a {base.__name__}"
        yield from (f"{name}{NEEDS}{method}" for method in getattr(thing, "__abstractmethods__", ()))
        if thing is skerry.Problem or not issubclass(thing, skerry.Problem):
            for member in members_of(thing):
                yield f"{name} has {member}"
                if inspect.isfunction(method := getattr(thing, member, None)) or inspect.ismethod(method):
                    yield from arguments_of(f"{name}.{member}", method)
    for problem in problems():
        kept = [*inspect.signature(type(problem)).parameters, "lower", "upper", "evaluate"]
        yield from (f"{type(problem).__name__} has {name}" for name in kept if hasattr(problem, name))


def flags_of(name, command):
    yield f"{name} is a command"
    for place, parameter in enumerate(command.params):
        flags = [flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-")]
        for flag in flags or [f"argument {place}"]:
            repeated = parameter.multiple or parameter.nargs != 1
            yield f"{name} takes {flag}{' alone' * bool(getattr(parameter, 'is_flag', False))}"
            yield from [f"{name} takes {flag} repeatedly"] * repeated
            yield f"{name}{NEEDS}{flag}" if parameter.required else f"{name} has {flag}={parameter.default!r}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from flags_of(f"{name} {word}", inner)


def printed(*words):
    command = [sys.executable, "-m", "skerry", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def algorithms():
    for line in printed("algorithms").splitlines():
        if not line.startswith(" "):
            family = line
        elif named := re.match(r"  (\S+)", line):
            algorithm = f"{family} algorithm {named[1]}"
            yield f"{algorithm} exists"
        else:
            yield from (f"{algorithm} takes {one.partition('=')[0]}" for one in line.strip().split(", "))


def keys_of(name, content):
    if isinstance(content, dict):
        for key, part in content.items():
            yield f"{name} has {key}"
            yield from keys_of(f"{name}.{key}", part)
    elif isinstance(content, list):
        for part in content:
            yield from keys_of(f"{name}[]", part)


def files_of(name, folder):
    for file in folder.glob("[!.]*"):
        yield f"{name} writes {file.name}"
        if file.suffix in (".json", ".geojson"):
            yield from keys_of(f"{name} {file.name}", json.loads(file.read_text()))
        elif file.suffix == ".parquet":
            for field in pq.read_schema(file):
                yield f"{name} {file.name} has {field.name}: {str(field.type).partition('<')[0]}"
        elif file.suffix == ".csv":
            header = file.read_text("utf-8-sig").splitlines()[0].split(",")
            yield from (f"{name} {file.name} has {column} at {place}" for place, column in enumerate(header))


def outputs(folder):
    options = {"evaluations": 200, "backend": "inline"}
    for problem in problems():
        out = folder / problem.name
        skerry.solve(problem, topology="league", deterministic=True, seed=1, out=out, **options)
        yield from files_of(problem.name, out)
    instances = {"bowl": {"benchmark": "sphere", "dimension": 2}}
    skerry.compare(instances, ["pso", "gsa"], seeds=2, out=folder / "comparison", **options)
    yield from files_of("comparison", folder / "comparison")
    (items := folder / "items.txt").write_text("3 1 0\n10 20 30\n1 2 3\n6\n")
    yield from keys_of("solve --json", json.loads(printed("solve", items, "--json", "--out", folder / "run")))
    yield from keys_of("check --json", json.loads(printed("check", items, folder / "run", "--json")))


def facts():
    with tempfile.TemporaryDirectory() as folder:
        commands = flags_of("skerry", typer.main.get_command(app))
        return {*python_names(), *commands, *algorithms(), *outputs(Path(folder))}


if __name__ == "__main__":
    print(*sorted(facts()), sep="\n")
