"""Prints, as JSON, all that a user's program can depend on in a checkout: options, settings and Python signatures.

To record a release: PYTHONPATH=CHECKOUT/src python tests/interface.py CHECKOUT > tests/stored/interfaces/COMMIT.json
"""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import json
import re
import runpy
import sys
from pathlib import Path
from unittest import mock

import tickerasr
from tickerasr.cli.main import COMMANDS
from tickerasr.cli.script import boolean


class Built(BaseException):
    """Stops a script once it has made its parser."""


def parser_of(root, name):
    """That of a script such as steps/align.py, or of a command such as `tickerasr read`."""
    parsers = []

    def stop(parser, *arguments):
        parsers.append(parser)
        raise Built

    patch = mock.patch.multiple(argparse.ArgumentParser, parse_args=stop, parse_intermixed_args=stop)
    with patch, contextlib.suppress(Built):
        if name.endswith(".py"):
            runpy.run_path(str(root / name))["main"]()
        else:
            importlib.import_module(f"tickerasr.cli.{name.split()[1].replace('-', '_')}").main([])
    return parsers[0]


def _arguments(parser):
    """For each option, and each argument by its place: how many values it takes, its choices, and if it is needed."""
    places = (action for action in parser._actions if not action.option_strings)
    named = {f"argument {at}": action for at, action in enumerate(places, 1)}
    named |= {option: action for action in parser._actions for option in action.option_strings}
    return {
        name: " ".join([str(1 if each.nargs is None else each.nargs), *_choices(each)])
        + " needed" * (each.required and each.nargs not in ("*", "?"))
        for name, each in named.items()
        if name not in ("-h", "--help")
    }


def _choices(action):
    return ("true", "false") if action.type is boolean else map(str, action.choices or ())


def _recipe_options(root, recipe):
    text = recipe.read_text() + (root / "utils" / "recipe.sh").read_text()
    return re.findall(r"^([a-z_]+)=\S* +# ", text, re.MULTILINE)


def _python():
    """The parameters of each public function and method, and the fields and other members of each class."""
    found = {}
    for name in tickerasr.__all__:
        thing = getattr(tickerasr, name)
        members = {name: thing}
        if inspect.isclass(thing):
            members |= {f"{name}.{key}": value for key, value in vars(thing).items() if key[0] != "_"}
            if dataclasses.is_dataclass(thing):
                members |= {f"{name}.{field.name}": None for field in dataclasses.fields(thing)}
        for key, member in members.items():
            has_signature = callable(member) and member is not tickerasr.TickerAsrError
            parameters = inspect.signature(member).parameters.values() if has_signature else ()
            found[key] = [
                f"{each.name} {each.kind.name}" + " needed" * (each.default is each.empty) for each in parameters
            ]
    return found


def interface(root):
    scripts = [
        str(path.relative_to(root)) for folder in ("local", "steps", "utils") for path in root.glob(f"{folder}/*.py")
    ]
    commands = [f"tickerasr {name}" for name in COMMANDS if name != "run"]  # whose options are the recipes'
    confs = [*root.glob("conf/*.conf"), *root.glob("egs/**/*.conf")]
    return {
        "commands": {name: _arguments(parser_of(root, name)) for name in sorted(commands + scripts)},
        "recipes": {path.parent.name: _recipe_options(root, path) for path in sorted(root.glob("egs/*/run.sh"))},
        "confs": {
            str(path.relative_to(root)): re.findall("^--.*", path.read_text(), re.MULTILINE) for path in sorted(confs)
        },
        "python": _python(),
    }


def _as_json(parts):
    """An entry a line."""
    blocks = []
    for part, entries in parts.items():
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
        blocks.append(f'"{part}": {{\n{lines}\n}}')
    return "{" + ",\n".join(blocks) + "}"


if __name__ == "__main__":
    print(_as_json(interface(Path(sys.argv[1]))))
