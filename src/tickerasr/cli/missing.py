"""What is said when a command needs a package that an installation for transcribing lacks."""

import importlib.util
import shlex
import sys
from types import TracebackType

from tickerasr.cli.recipes import INSTALLED, ROOT
from tickerasr.errors import TickerAsrError
from tickerasr.progress import tell

_FOR_RECIPES = ("jax", "matplotlib")  # a run would come to need these only after hours


def require_recipe_packages() -> None:
    for name in _FOR_RECIPES:
        if importlib.util.find_spec(name) is None:
            raise TickerAsrError(_message(name))


def explain_missing_packages() -> None:
    """For the rest of this process, so that it also holds for a script's own imports."""
    usual = sys.excepthook

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        name = error.name if isinstance(error, ModuleNotFoundError) else None
        if name and "." not in name:
            tell(f"error: {_message(name)}")
        else:
            usual(kind, error, trace)

    sys.excepthook = hook


def _message(module: str) -> str:
    if ROOT == INSTALLED:
        remedy = "pip install tickerasr's wheel or git URL again, without --no-deps"
    else:
        remedy = shlex.join([str(ROOT / "tools" / "setup.sh"), "--all"])
    return f"this needs the Python package {module}, which is not installed. To add all that is missing: {remedy}"
