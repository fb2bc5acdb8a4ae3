#!/usr/bin/env python3
"""How much of a corpus of the panel is harvested, and how much of that is wrong.

With --unspoken, some clips get the tuning clips' subtitles in place of their own, which nothing may confirm.

example: benchmarks/field.py --unspoken que_spa_clean work/quechua
"""

import statistics
from pathlib import Path

from bulletin_sets import ROOT
from corpora import read_corpus
from measure import measure
from programmes import write_part

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.runs.report.tables import table
from tickerasr.studies.harvest_errors import harvest_result
from tickerasr.timed.spans import Span

_STRAY = 0.5  # seconds of a clip that has no subtitles, which make an utterance wrong


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "work")
    parser.add_argument("--unspoken", action="store_true", help="give some clips the wrong subtitles")
    args = parser.parse_args()
    work = args.work.absolute()
    corpus = read_corpus(args.corpus)
    write_part(corpus.train, work, [clip.text for clip in corpus.tuning if args.unspoken])
    options = "--videos", work / "recordings", "--lang", corpus.lang, "--stop-stage", "4"
    measure(ROOT / "run.sh", *options, "--work", work / "run")
    figures = harvest_figures(work, work / "run" / "data" / "harvested", language_of(work / "run", corpus.lang))
    print(table(list(figures), [list(figures.values())]))


def language_of(run: Path, code: str) -> Language:
    return load_language(str(next((run / "data" / "language").glob("*.toml"), code)))


def harvest_figures(work: Path, folder: Path, language: Language) -> dict[str, float]:
    """An utterance is wrong if its words aren't a run of those of the clips that it overlaps, or if it strays."""
    said, shown, harvested = map(DataDir.read, (work / "said", work / "shown", folder))
    subtitled = {clip.id: clip.text or "" for clip in shown}
    unsubtitled = said.subset(clip for clip in said if clip.id not in subtitled).by_recording()
    to_words = normaliser(language).words
    wrong = 0
    for utterance in harvested:
        span = Span(utterance.start, utterance.start + utterance.duration)
        clips = unsubtitled.get(utterance.recording, [])
        strays = any(span.overlap(Span(clip.start, clip.start + clip.duration)) > _STRAY for clip in clips)
        if strays or harvest_result(said, harvested.subset([utterance]), to_words, {})["wrong"]:
            wrong += len(utterance.words)
    sizes = [len(utterance.words) for utterance in harvested]
    return {
        "harvested %": harvest_result(shown, harvested, to_words, subtitled)["harvested"],
        "median words": statistics.median(sizes),
        "wrong %": 100 * wrong / sum(sizes),
        "estimated %": read_json(folder / "result.json")["estimated_error"],
    }


if __name__ == "__main__":
    run(main)
