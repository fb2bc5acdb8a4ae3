#!/usr/bin/env python3
"""Gather the text that was on screen but was not harvested, for the language models. Writes OUT/text.txt, if any.

The videos that TEST holds out give none. Nor does a line that shares a run of words with DEV or
TEST, since it may be the same story from another source or another day. Nor does text that a listener threw out.

example: local/unspoken_text.py data/spoken data/train data/dev data/test data/unspoken
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import write_lines
from tickerasr.harvest.holdout import held_out_recordings
from tickerasr.harvest.review.changes import CHANGES, Changes
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.progress import say
from tickerasr.work.step import Step

_RUN = 4  # words
_HARVESTED = 0.5  # of a line's runs, in the transcripts
_FEWEST_WORDS = 50


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("spoken", "train", "dev", "test", "out")
    parser.add_argument("--reviewed", type=Path, metavar="DATA", help="a second test set, whose lines are left out too")
    parser.add_argument("--harvest", type=Path, metavar="DATA", help="from local/apply_review.py")
    args = parser.parse_args()
    folders = args.spoken, args.train, args.dev, args.test
    more = [args.reviewed] if args.reviewed else []
    held_out = held_out_recordings(args.test, args.train)
    inputs = [folder / name for folder in (*folders, *more) for name in ("text", "wav.scp")]
    step = Step(args.out, [*inputs, *(args.harvest.glob(CHANGES) if args.harvest else ())], sorted(held_out))
    if step.is_current():
        return
    spoken, train, dev, test = (DataDir.read(folder, need=("text",)) for folder in folders)
    trained = _runs(utterance.words for utterance in train)
    tested = _runs(utterance.words for part in (dev, test, *map(DataDir.read, more)) for utterance in part)
    wrong = DataDir(Changes.read(args.harvest).wrong_texts() if args.harvest else [])
    tested |= _runs(utterance.words for utterance in wrong)
    wrong_in = wrong.by_recording()
    lines = {}
    for story in (story for story in spoken if story.recording not in held_out):
        words = [word for word in story.words if not is_noise(word)]
        runs = _runs([words])
        if any(f" {u.text} " in f" {' '.join(words)} " for u in wrong_in.get(story.recording, ())):
            continue  # a text that is shorter than a run
        if words and runs.isdisjoint(tested) and len(runs & trained) <= _HARVESTED * len(runs):
            lines[" ".join(words)] = len(words)
    with step.building() as draft:
        if sum(lines.values()) >= _FEWEST_WORDS:
            write_lines(draft / "text.txt", lines)
    say(f"{args.out}: {sum(lines.values())} words that were shown but not harvested")


def _runs(sentences: Iterable[Sequence[str]]) -> set[tuple[str, ...]]:
    """A shorter sentence is one run."""
    return {tuple(words[at : at + _RUN]) for words in sentences for at in range(max(len(words) - _RUN + 1, 1))}


if __name__ == "__main__":
    run(main)
