"""The text that was on screen but was not harvested, which the language models may learn from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.files import write_lines
from tickerasr.harvest.holdout import held_out_recordings
from tickerasr.harvest.review.answers import reviewed_set
from tickerasr.harvest.review.changes import CHANGES, Changes
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.progress import say
from tickerasr.timed.stories import IN_DOUBT
from tickerasr.work.step import Step

_RUN = 4  # words
_HARVESTED = 0.5  # of a line's runs, in the transcripts
_FEWEST_WORDS = 50


def gather_unspoken(work: Path) -> None:
    """Write data/unspoken. It lacks what is like a held-out text, what a listener threw out, and what may be a sign."""
    data = work / "data"
    out = data / "unspoken"
    held_out = held_out_recordings(data / "test", data / "train")
    folders = [data / name for name in ("spoken", "train", "dev", "test")] + list(filter(None, [reviewed_set(work)]))
    inputs = [folder / name for folder in folders for name in ("text", "wav.scp")]
    step = Step(out, [*inputs, *(data / "harvested").glob(CHANGES)], sorted(held_out), method="unspoken_text")
    if step.is_current():
        return
    stories, learnt, *tests = (DataDir.read(folder, need=("text",)) for folder in folders)
    wrong = DataDir(Changes.read(data / "harvested").wrong_texts())
    trained = _runs(utterance.words for utterance in learnt)
    tested = _runs(utterance.words for part in (*tests, wrong) for utterance in part)
    wrong_in = wrong.by_recording()
    lines = {}
    sources = read_table(listing) if (listing := data / "spoken" / "utt2source").exists() else {}
    for story in (story for story in stories if story.recording not in held_out and sources.get(story.id) != IN_DOUBT):
        words = [word for word in story.words if not is_noise(word)]
        runs = _runs([words])
        if any(f" {u.text} " in f" {' '.join(words)} " for u in wrong_in.get(story.recording, ())):
            continue  # a text that is shorter than a run
        if words and runs.isdisjoint(tested) and len(runs & trained) <= _HARVESTED * len(runs):
            lines[" ".join(words)] = len(words)
    with step.building() as draft:
        if sum(lines.values()) >= _FEWEST_WORDS:
            write_lines(draft / "text.txt", lines)
    say(f"{out}: {sum(lines.values())} words that were shown but not harvested")


def _runs(sentences: Iterable[Sequence[str]]) -> set[tuple[str, ...]]:
    """A shorter sentence is one run."""
    return {tuple(words[at : at + _RUN]) for words in sentences for at in range(max(len(words) - _RUN + 1, 1))}
