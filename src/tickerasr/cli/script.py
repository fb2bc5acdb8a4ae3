"""What every command has in common: options from settings, where jobs run, and errors without tracebacks."""

import argparse
import dataclasses
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, TypeVar

from tickerasr.cli.missing import explain_missing_packages
from tickerasr.cli.recipes import ROOT
from tickerasr.errors import TickerAsrError, explain
from tickerasr.files import tier_patterns
from tickerasr.kaldi.engine.install import ENGINES, choose_engine
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.languages.language import Language, load_language
from tickerasr.media.options import MediaOptions
from tickerasr.progress import tell
from tickerasr.settings import Settings, flag, meanings_in, spelled
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.runner import Jobs

if TYPE_CHECKING:
    from tickerasr.kaldi.engine.compute import Compute

S = TypeVar("S", bound=Settings)

explain_missing_packages()  # here, since a script imports the rest of the library before it calls run()
# Likewise. Collecting garbage takes a tenth of the imports' time, and finds none.
gc.set_threshold(50_000)
# OpenBLAS's idle threads spin for 2 ** this many cycles. With its default, merely loading numpy keeps every core busy.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
os.environ.setdefault("OPENBLAS_NUM_THREADS", str(cores()))  # it knows of no quota


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(
        self, usage: str | None, actions: Iterable[argparse.Action], groups: Iterable, prefix: str | None = None
    ) -> None:
        """Only what must be given. The rest is listed below it."""
        needed = [action for action in actions if action.required or not action.option_strings]
        super().add_usage(usage, [argparse.Action(["options"], "", nargs=0), *needed], [], prefix)


class Parser(argparse.ArgumentParser):
    """The description is the script's docstring, which ends with an example.

    --help lists the script's own options first, then those that many scripts share, and then the settings.
    """

    def __init__(self, description: str | None, prog: str | None = None) -> None:
        super().__init__(prog, description=description, formatter_class=_Formatter, allow_abbrev=False)
        self._shared = self.add_argument_group("less often needed")

    def paths(self, *names: str) -> None:
        for name in names:
            self.add_argument(name, type=Path)

    def files(self, option: str, help: str) -> None:
        """An option that may be given several times."""
        self.add_argument(option, type=Path, action="append", default=[], metavar="FILE", help=help)

    def output(self, metavar: str, help: str) -> None:
        self.add_argument("--out", type=Path, required=True, metavar=metavar, help=help)

    def overwrite(self) -> None:
        explained = "replace a file that tickerasr didn't write, or that has been edited since"
        self._shared.add_argument("--overwrite", action="store_true", help=explained)

    def protect(self, out: Path, *inputs: Path | None) -> None:
        """Refuse an output file that is a folder, or one of the inputs."""
        if out.is_dir() or (out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs)):
            self.error(f"{out} is a folder or one of the inputs. Choose another name for the output")

    def language(self, *, required: bool = True) -> None:
        self.add_argument(
            "--lang", required=required, metavar="CODE", help="a language code, or a language's .toml file"
        )
        self.encoding()

    def encoding(self) -> None:
        explained = "the code page of text files that aren't Unicode"
        self._shared.add_argument(
            "--encoding", type=_use_encoding, default=os.environ.get("TICKERASR_ENCODING") or None, help=explained
        )
        explained = "the tiers of annotation files that hold the speech, as a shell pattern; may be repeated"
        self._shared.add_argument("--tier", type=_use_tier, action="append", metavar="PATTERN", help=explained)

    def media(self, *, sound: bool = True, subtitles: bool = False) -> None:
        """The options of a command that opens recordings. One that reads only the picture needs no `sound`."""
        group = self.add_argument_group("settings, which override conf/media.conf")

        def add(name: str, metavar: str, help: str) -> None:
            group.add_argument(flag(name), type=partial(_use_media, name), metavar=metavar, help=help)

        if sound:
            explained = "the sound track's number or language (default: the language's, else the file's default)"
            add("audio_track", "N|CODE", explained)
        if subtitles:
            explained = "the subtitles' number, language or teletext page, CC1 to CC4 or none (default: the language's)"
            add("subtitle_track", "N|CODE", explained)
        add("programme", "N", "the programme of a transport stream (default: the first with picture and sound)")

    def settings(self, kind: type[Settings], *only: str, base: Mapping[str, object] = {}) -> None:
        """An option for each of a conf file's settings, which wins over the file. `base` has other defaults."""
        group = self.add_argument_group(f"settings, which override conf/{kind.conf}.conf")
        meanings = meanings_in(ROOT / "conf" / f"{kind.conf}.conf")
        for field in dataclasses.fields(kind):
            if not only or field.name in only:
                default = spelled(base.get(field.name, field.default)) or "none"
                explained = f"{meanings.get(field.name, '')} (default: {default})".replace("%", "%%")
                group.add_argument(flag(field.name), dest=f"{kind.conf}.{field.name}", metavar="VALUE", help=explained)

    def lecture(self) -> None:
        self.add_argument("--slides", type=Path, metavar="PDF|VIDEO", help="the lecture's slides")
        self.add_argument("--documents", type=Path, metavar="DIR", help="PDF, HTML and text files to choose from")
        self.add_argument("--title", default="", help="what to choose documents by (default: from the slides)")

    def model(self, *, required: bool = True) -> None:
        explained = "the model/ directory of a run, or a model's name on Hugging Face"
        self.add_argument("--model", required=required, metavar="DIR|NAME", help=explained)

    def remember(self) -> None:
        explained = "keep what is heard in the cache, so that no recording is heard twice (default: true)"
        self._shared.add_argument("--remember", type=boolean, default=True, metavar="true|false", help=explained)

    def engine(self) -> None:
        self._shared.add_argument("--engine", choices=ENGINES, help="the binding of Kaldi to use")

    def jobs(self) -> None:
        self._shared.add_argument(
            "--nj", type=positive, default=os.environ.get("TICKERASR_NJ") or cores(), help="jobs at once"
        )
        self._shared.add_argument(
            "--cmd",
            choices=("local", "slurm"),
            default=os.environ.get("TICKERASR_CMD") or "local",
            help="where jobs run",
        )

    def compute(self) -> None:
        self.jobs()
        self.engine()


def _use_encoding(name: str) -> str:
    """Through the environment, the choice reaches the one function that decodes text, in jobs too."""
    os.environ["TICKERASR_ENCODING"] = name
    return name


def _use_tier(pattern: str) -> str:
    """Likewise."""
    os.environ["TICKERASR_TIER"] = "\n".join(dict.fromkeys([*tier_patterns(), pattern]))
    return pattern


def _use_media(name: str, text: str) -> str:
    MediaOptions.parse(name, text, "command line")
    os.environ[MediaOptions.variable(name)] = text or "0"  # an empty variable would leave it to the conf files
    return text


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def weight_list(text: str) -> list[float]:
    weights = list(map(float, text.split(",")))
    if not all(0 < weight < float("inf") for weight in weights):
        raise argparse.ArgumentTypeError("each weight must be a number above 0")
    return weights


def named_folder(text: str) -> tuple[str, Path]:
    name, _, folder = text.partition("=")
    if not name or not folder:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=DIR")
    return name, Path(folder)


def boolean(text: str) -> bool:
    if text not in ("true", "false"):
        raise argparse.ArgumentTypeError("must be true or false")
    return text == "true"


def settings_of(args: argparse.Namespace, kind: type[S], base: S | None = None) -> S:
    prefix = f"{kind.conf}."
    given = {name.removeprefix(prefix): text for name, text in vars(args).items() if name.startswith(prefix)}
    values = {name: kind.parse(name, text, "command line") for name, text in given.items() if text is not None}
    return dataclasses.replace(base or kind.load(), **values)


def language_of(args: argparse.Namespace) -> Language:
    return load_language(args.lang)


def jobs_of(args: argparse.Namespace) -> Jobs:
    return Jobs(args.nj, args.cmd)


def compute_of(args: argparse.Namespace) -> "Compute":
    from tickerasr.kaldi.engine.compute import Compute  # which brings numpy, and commands such as search need none

    return Compute(jobs_of(args), choose_engine(args.engine))


def each_file(paths: Iterable[Path], action: Callable[[str, Path], None]) -> int:
    """Call `action(id, path)` for each file. A bad one is named and the others go on. Returns the exit status."""
    succeeded = [attempt(partial(action, name, path)) for name, path in file_ids(paths).items()]
    return int(not all(succeeded))


def attempt(action: Callable[[], object]) -> bool:
    """Whether it succeeded. If bad input stopped it, that is told."""
    try:
        action()
    except BrokenPipeError:
        raise
    except (TickerAsrError, OSError) as error:
        tell(f"error: {explain(error) if isinstance(error, OSError) else error}")
        return False
    return True


def print_path(path: Path | str) -> None:
    """For a shell to read back, so byte for byte, even if it isn't UTF-8."""
    sys.stdout.flush()
    sys.stdout.buffer.write(os.fsencode(path) + b"\n")


def _leave(number: int, frame: object) -> NoReturn:
    """By an exception, so that clean-up code runs and cancels the jobs."""
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # both the terminal and the shell send one
    sys.exit(128 + number)


def _fail(message: str) -> NoReturn:
    tell(f"error: {message}")
    sys.exit(1)


def run(main: Callable[[], int | None]) -> NoReturn:
    """Run a command, and exit with its status or with a message."""
    gc.freeze()  # the collector then never walks the imported modules, now or at the exit
    signal.signal(signal.SIGTERM, _leave)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        signal.signal(signal.SIGHUP, _leave)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        status = main()
        sys.stdout.flush()
    except TickerAsrError as error:
        _fail(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(128 + signal.SIGPIPE)
    except OSError as error:
        _fail(explain(error))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    sys.exit(status or 0)
