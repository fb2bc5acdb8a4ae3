#!/usr/bin/env python3
"""The model of egs/broadcast beside Whisper, on the held-out chapters of Mići Princ.

Both get the whole chapters, and both are scored as spoken words. The intervals come from resampling the corpus's clips.
WORK is the recipe's. PYTHON and WHISPER are as whisper_peer.py says.

example: benchmarks/audiobook.py work/broadcast peer/bin/python whisper-small
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.runs.report.tables import results_table
from tickerasr.speech.recognition.scoring import error_figures


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work", "python", "whisper")
    args = parser.parse_args()
    test = DataDir.read(args.work / "corpus" / "test")
    to_words = normaliser(load_language("hr")).words
    chapters = {
        name: {clip.id: to_words(clip.text or "") for clip in sorted(clips, key=lambda clip: clip.start)}
        for name, clips in test.by_recording().items()
    }
    said = {key: words for clips in chapters.values() for key, words in clips.items()}
    commands = {
        "whisper": [args.python, Path(__file__).with_name("whisper_peer.py"), "--language", "hr", args.whisper],
        "model": ["tickerasr", "transcribe", "--model", args.work / "model"],
    }
    results = {}
    errors = {}
    letter_errors = {}
    for system, command in commands.items():
        lines = remembered([*command, *map(test.recordings.get, chapters)], args.work / "peers" / f"{system}.txt")
        heard: dict[str, list[str]] = {}
        for clips, line in zip(chapters.values(), lines, strict=True):
            heard |= by_clip(clips, to_words(line.partition(" ")[2]))
        results[system] = error_figures(said, heard)
        errors[system] = wer.errors_by_utterance(said, heard)
        letter_errors[system] = wer.errors_by_utterance(wer.as_characters(said), wer.as_characters(heard))
    print(results_table(results), end="\n\n")
    for unit, counted in (("word", errors), ("letter", letter_errors)):
        print(f"Fewer {unit} errors than Whisper, in %: {wer.gain(counted['whisper'], counted['model'])}")


def remembered(command: Sequence[object], record: Path) -> Iterable[str]:
    if not record.exists():
        write_lines(record, measure(*command).output.splitlines())
    return read_lines(record)


def by_clip(clips: Mapping[str, Sequence[str]], heard: Sequence[str]) -> dict[str, list[str]]:
    """Each heard word goes to the clip of the true word that it lines up with, or follows."""
    owners = iter([key for key, words in clips.items() for _ in words])
    owner = next(iter(clips))
    divided: dict[str, list[str]] = {key: [] for key in clips}
    for said, word in wer.line_up([word for words in clips.values() for word in words], heard):
        if said != wer.GAP:
            owner = next(owners)
        if word != wer.GAP:
            divided[owner].append(word)
    return divided


if __name__ == "__main__":
    run(main)
