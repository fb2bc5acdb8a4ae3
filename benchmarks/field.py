#!/usr/bin/env python3
"""The default run on 100 minutes of Quechua radio or of Mboshi, with subtitles that are late and leave speech out.

CORPUS is que_spa_clean or full_corpus_newsplit. It prints the run's harvest, time and memory, and the error
rates of `tickerasr transcribe` on clips of the test speakers. A run that WORK has already is not timed again.

example: benchmarks/field.py --true-transcripts --whisper peer/bin/python whisper-small auto que_spa_clean work/quechua
"""

import statistics
from collections.abc import Sequence
from pathlib import Path

from bulletin_sets import ROOT
from field_speech import Clip, as_data, read_corpus, write_programmes, write_untranscribed
from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.runs.report.tables import table
from tickerasr.studies.harvest_errors import harvest_result
from tickerasr.timed.spans import Span

_LONGEST_RUN = 4 * 3600  # seconds
_STRAY = 0.5  # seconds of a clip that has no subtitles, which make an utterance wrong


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "work")
    parser.add_argument("--tuning", action="store_true", help="score the tuning clips, and leave the test alone")
    parser.add_argument("--true-transcripts", action="store_true", help="also train on every clip and its transcript")
    parser.add_argument("--whisper", nargs=3, metavar=("PYTHON", "MODEL", "LANG"), help="see whisper_peer.py")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="another version, to run and score likewise")
    parser.add_argument("--model", type=Path, action="append", default=[], help="another model/ to score")
    explained = "sound files to add with no subtitles; may be repeated"
    parser.add_argument("--untranscribed", type=Path, action="append", default=[], metavar="DIR", help=explained)
    explained = "give some clips the tuning clips' subtitles, and stop after the harvest"
    parser.add_argument("--unspoken", action="store_true", help=explained)
    args = parser.parse_args()
    work = args.work.absolute()
    corpus = read_corpus(args.corpus)
    if not (work / "shown").exists():
        write_programmes(corpus.train, work, [clip.text for clip in corpus.tuning if args.unspoken])
        for number, folder in enumerate(args.untranscribed):
            write_untranscribed(files_in(folder, AUDIO_SUFFIXES), work, f"untranscribed{number}_")
    options = [
        "--videos",
        work / "recordings",
        "--lang",
        corpus.lang,
        *(["--stop-stage", "4"] if args.unspoken else []),
    ]
    checkouts = {"run": ROOT} | ({"beside": args.beside.absolute()} if args.beside else {})
    costs = {name: cost_of(checkout, options, work / name) for name, checkout in checkouts.items()}
    learnt = next((work / "run" / "data" / "language").glob("*.toml"), None)
    language = load_language(str(learnt or corpus.lang))
    figures = {
        name: harvest_figures(work, work / name / "data" / "harvested", language) | costs[name] for name in costs
    }
    print(table(["", *figures["run"]], [[name, *each.values()] for name, each in figures.items()]), end="\n\n")
    if args.unspoken:
        return

    models = {f"{name}/model": work / name / "model" for name in checkouts} | {
        str(folder): folder for folder in args.model
    }
    if args.true_transcripts:
        as_data(corpus.train).write(work / "clips")
        as_data(corpus.tuning).write(work / "tuning")
        data = "--recipe", "asr", "--train", work / "clips", "--test", work / "tuning", "--lang", corpus.lang
        only_the_model = "--rungs", "sat", "--adaptation", "false", "--beams", "none"
        measure(ROOT / "run.sh", *data, *only_the_model, "--work", work / "true", timeout=_LONGEST_RUN)
        models["from the true transcripts"] = work / "true" / "model"
    commands = {name: ["tickerasr", "transcribe", "--model", folder] for name, folder in models.items()}
    if args.whisper:
        python, model, told = args.whisper
        commands["Whisper"] = [
            python,
            Path(__file__).with_name("whisper_peer.py"),
            "--greedy",
            "--language",
            told,
            model,
        ]
    clips = corpus.tuning if args.tuning else corpus.test
    rows = [[name, *error_rates(command, clips, language)] for name, command in commands.items()]
    own = next(row for row in read_json(work / "run" / "results.json").values() if row.get("in_model"))
    rows.append(["model/, on its own held-out harvest", own["wer"], own["cer"], None])
    print(table(["recogniser", "WER %", "CER %", "CER's 95% interval"], rows))


def cost_of(checkout: Path, options: Sequence[object], run: Path) -> dict[str, float]:
    record = run.with_name(f"{run.name}.json")
    if not record.exists():
        first, again = (measure(checkout / "run.sh", *options, "--work", run, timeout=_LONGEST_RUN) for _ in range(2))
        minutes = {"minutes": first.seconds / 60, "CPU minutes": first.cpu_seconds / 60}
        write_json(record, minutes | {"peak GB": first.gigabytes, "rerun, s": again.seconds})
    return dict(read_json(record))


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


def error_rates(command: Sequence[object], clips: Sequence[Clip], language: Language) -> list[object]:
    to_words = normaliser(language).words
    lines = measure(*command, *(clip.path for clip in clips), timeout=_LONGEST_RUN).output.splitlines()
    references = {str(clip.path): to_words(clip.text) for clip in clips}
    # A line a clip, in order. Each opens with an id, which two programs may not make alike.
    heard = {name: to_words(line.partition(" ")[2]) for name, line in zip(references, lines, strict=True)}
    letters = wer.errors_by_utterance(wer.as_characters(references), wer.as_characters(heard)).values()
    return [wer.total_errors(references, heard).rate, sum(letters, wer.Errors()).rate, wer.bootstrap_interval(letters)]


if __name__ == "__main__":
    run(main)
