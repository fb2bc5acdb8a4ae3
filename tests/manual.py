"""The manual's pages, and the commands in their code blocks."""

import argparse
import contextlib
import glob
import io
import os
import re
import runpy
import shlex
import sys
from unittest import mock

from helpers import ROOT
from tickerasr.cli import main as cli

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("egs/*/README.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [text for kind, text in _BLOCK.findall(page.read_text()) if kind == language]


def prose(page):
    return _BLOCK.sub("", page.read_text())


def commands(page):
    """Each as a list of words. A block that opens with #! is a file to save, and holds none."""
    for block in blocks(page, "bash"):
        if not block.startswith("#!"):
            for line in block.replace("\\\n", "").splitlines():
                yield shlex.split(re.sub(r"^\w+=\$\((.*)\)$", r"\1", line), comments=True)


def program(words):
    return " ".join(words[:2]) if words[0] == "tickerasr" else words[0]


def call(words):
    """Run a command or a Python script in this process, which saves its start, and give what it prints.

    Of the shell's work, it does patterns and `>`, and takes `~` for a folder of that name.
    """
    words, target = (words[:-2], words[-1]) if ">" in words else (words, None)
    words = [name for word in words for name in (sorted(glob.glob(word)) if "*" in word else [word])]
    printed = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with mock.patch.dict(os.environ), mock.patch.object(sys, "argv", words), contextlib.redirect_stdout(printed):
        status = cli._dispatch() if words[0] == "tickerasr" else _load(ROOT / words[0])()
    assert not status, words
    if target:
        with open(target, "wb") as file:
            file.write(printed.buffer.getvalue())
    return printed.buffer.getvalue().decode()


def _load(script):
    with mock.patch.object(sys, "path", [str(script.parent), *sys.path]):
        return runpy.run_path(str(script))["main"]


class _Parsed(BaseException):
    """Stops a program once its parser has taken the arguments."""


def is_parsed(words):
    """Whether the program's own parser takes these arguments. It does nothing with them."""

    def then_stop(parse):
        def parsing(*arguments):
            parse(*arguments)
            raise _Parsed

        return parsing

    parser = argparse.ArgumentParser
    stopping = {name: then_stop(getattr(parser, name)) for name in ("parse_args", "parse_intermixed_args")}
    with mock.patch.multiple(parser, **stopping), contextlib.suppress(SystemExit):
        try:
            call(words)
        except _Parsed:
            return True
    return False
