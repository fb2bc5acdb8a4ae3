#!/usr/bin/env python3
"""How often a model's words are right at each confidence, and which recordings it takes for another language.

CORPUS is que_spa_clean or full_corpus_newsplit, as for panel.py. Each --other folder has speech in another language,
which is joined into recordings of half a minute.

example: benchmarks/confidence.py --other ~/festvox-ru work/quechua/run/model que_spa_clean
"""

import contextlib
import io
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from corpora import read_corpus

import tickerasr
from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.confidence import are_right

_BANDS = (0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
_SECONDS = 30
_RECORDINGS = 3  # of each other language


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "corpus")
    parser.add_argument("--tuning", action="store_true", help="take the tuning clips, and leave the test alone")
    parser.add_argument("--other", type=Path, action="append", default=[], metavar="DIR")
    args = parser.parse_args()
    corpus = read_corpus(args.corpus)
    clips = corpus.tuning if args.tuning else corpus.test
    to_words = normaliser(Bundle.read(args.model).language).words
    with tickerasr.Recogniser(args.model) as recogniser, tempfile.TemporaryDirectory() as folder:

        def hear(path: Path) -> tuple[list[tickerasr.Word], bool]:
            """Its words, and whether there was a warning."""
            with contextlib.redirect_stderr(io.StringIO()) as messages:
                return recogniser.transcribe(path).words, "warning:" in messages.getvalue()

        results = {"its own language": [hear(clip.path) for clip in clips]}
        results |= {other.name: list(map(hear, joined(other, Path(folder, "a.wav")))) for other in args.other}

    own = [words for words, _ in results["its own language"]]
    said = {str(at): to_words(clip.text) for at, clip in enumerate(clips)}
    heard = {str(at): [word.text for word in words] for at, words in enumerate(own)}
    right = np.concatenate([are_right(heard[key], said[key]) for key in said])
    confidences = np.array([word.confidence for words in own for word in words])
    rows: list[list[object]] = []
    for low, high in itertools.pairwise(_BANDS):
        if (inside := (confidences > low) & (confidences <= high)).any():
            rows.append([f"{low} to {high}", int(inside.sum()), confidences[inside].mean(), right[inside].mean()])
    print(table(["confidence", "words", "their mean", "share right"], rows), end="\n\n")
    letters = wer.total_errors(wer.as_characters(said), wer.as_characters(heard))
    print(f"{wer.total_errors(said, heard).rate:.1f}% WER and {letters.rate:.1f}% CER", end="\n\n")
    rows = []
    for name, each in results.items():
        every = np.array([word.confidence for words, _ in each for word in words] or [0.0])
        rows.append([name, len(each), sum(warned for _, warned in each), every.mean(), int((every > 0.9).sum())])
    print(table(["speech", "recordings", "warned of", "mean confidence", "words over 0.9"], rows))


def joined(folder: Path, path: Path) -> Iterator[Path]:
    """From the folder's last files. Its first may have been tuned on."""
    sounds = map(read_audio, reversed(files_in(folder, AUDIO_SUFFIXES)))
    for _ in range(_RECORDINGS):
        parts: list[np.ndarray] = []
        while sum(map(len, parts)) < _SECONDS * RATE:
            parts.append(next(sounds))
        write_wav(path, parts)
        yield path


if __name__ == "__main__":
    run(main)
