"""tickerasr: speech recognisers from television news tickers.

commands:
{commands}

`tickerasr COMMAND --help` gives a command's options and an example, and `tickerasr --version` the release.
"""

import importlib
import sys

from tickerasr import __version__
from tickerasr.cli.missing import explain_missing_packages, require_recipe_packages

# A command's module is imported only when it runs, which keeps start-up short.
COMMANDS = {
    "init": "lay out a copy of the recipes to edit",
    "run": "run a recipe, as ./run.sh does",
    "languages": "list the languages, or say what one has and lacks",
    "locate": "find a video's ticker bands and captions",
    "read": "read a video's ticker, captions or subtitles",
    "transcribe": "recognise the speech in audio or video files",
    "align": "give word and phone times for a recording and its rough text",
    "score": "count a transcript's errors against a right one",
    "review": "check a run's harvest by ear, and measure its error",
    "export": "write a corpus for Lhotse, NeMo or Hugging Face datasets",
    "index": "add recordings to a searchable index",
    "search": "search an index",
    "train-lm": "train an n-gram language model",
    "adapt-lm": "adapt a language model to a lecture's slides and documents",
    "diacritics": "restore a text's diacritics",
    "spot": "find where in a long text something was heard",
    "spell": "recognise spelled letters, and match them against names",
    "setup-pykaldi": "install the pykaldi engine",
}


def _dispatch() -> int | None:
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name == "run" and not {"-h", "--help"} & set(sys.argv):
        require_recipe_packages()
    if name in COMMANDS:
        module = importlib.import_module(f"tickerasr.cli.{name.replace('-', '_')}")
        status: int | None = module.main(sys.argv[2:])
        return status
    if name == "--version":
        print("tickerasr", __version__)
        return 0
    usage = __doc__.format(commands="\n".join(f"  {command:<15}{text}" for command, text in COMMANDS.items()))
    if name in ("-h", "--help"):
        print(usage)
        return 0
    print(f"error: there is no command {name!r}.\n\n{usage}" if name else usage, file=sys.stderr)
    return 2


def main() -> None:
    explain_missing_packages()
    from tickerasr.cli.script import run  # which needs packages that `pip install --no-deps` leaves out

    run(_dispatch)
