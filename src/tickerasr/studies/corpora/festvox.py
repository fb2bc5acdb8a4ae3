"""festvox-ru: 100 minutes of Russian read by one speaker (Nickolay Shmyrev, BSD-like licence)."""

import re
import subprocess
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.progress import tell
from tickerasr.work.step import Step

_PROMPT = re.compile(r'\(\s*(\S+)\s+"(.*)"\s*\)')


def prepare_festvox(corpus: Path | None, out: Path) -> None:
    """test has every tenth utterance, from the first, and train the rest. The text is as written, less stress marks.

    With no `corpus` it comes from Debian's package, which needs apt-get and dpkg but not root.
    """
    source = (corpus or _download(out / "package")).absolute()
    listing = next(iter(sorted(source.rglob("etc/txt.done.data"))), None)
    if listing is None:
        raise TickerAsrError(f"{source}: has no etc/txt.done.data, so it isn't festvox-ru. Give the corpus's folder.")
    prompts = {match[1]: match[2].replace("+", "") for line in read_lines(listing) if (match := _PROMPT.search(line))}
    recordings = {name: str(listing.parent.parent / "wav" / f"{name}.wav") for name in prompts}
    utterances = [Utterance(name, "nsh", name, text=prompts[name]) for name in sorted(prompts)]
    for part, chosen in (("test", utterances[::10]), ("train", [u for at, u in enumerate(utterances) if at % 10])):
        step = Step(out / part, [listing], source, method="prepare_festvox")
        if not step.is_current():
            with step.building() as draft:
                DataDir(chosen, recordings).write(draft)


def _download(out: Path) -> Path:
    step = Step(out, [], method="prepare_festvox")
    if not step.is_current(quietly=True):
        tell("Downloading Debian's festvox-ru package")
        with step.building() as draft:
            try:
                download = "apt-get", "-qq", "download", "festvox-ru"
                subprocess.run(download, cwd=draft, check=True, timeout=3600, capture_output=True)
                package = next(draft.glob("*.deb"))
                subprocess.run(["dpkg", "-x", package, draft], check=True, timeout=600)
            except (OSError, subprocess.SubprocessError):
                raise TickerAsrError(
                    "apt-get could not download festvox-ru. Run `apt-get update`, or unpack the corpus yourself "
                    "and name its folder with --corpus."
                ) from None
            package.unlink()
    return out
