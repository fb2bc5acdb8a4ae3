#!/usr/bin/env python3
"""How much of the speech that a ticker shows is harvested, and how much of the harvest is wrong, by condition.

Each condition is rendered for three sets of real speech, and the main job runs on the videos alone, up to stage 4.
An utterance is wrong unless its text is just the words said in it. Their times come from aligning the corpus's clean
recordings with their transcripts. --on-air adds a folder with videos/ and said.tsv, also with its sound swapped.

example: benchmarks/harvesting.py --festvox ~/festvox-ru --librispeech ~/test-clean --music ~/moh work/harvesting
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bulletin_sets import CONDITIONS, ROOT, festvox_set, librispeech_set
from measure import measure
from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines
from tickerasr.harvest.by_durations import pair_stories
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.progress import say
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.timed_output import align_data
from tickerasr.studies.demonstration.channel import render_bulletins
from tickerasr.studies.harvest_errors import wrong_utterances
from tickerasr.timed.words import Word
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.runner import Jobs

_TOLERANCE = 0.1  # seconds by which two aligners may differ over where a word ends
_STORY_TOLERANCE = 1.0  # for Som's pairing, whose stories have not been aligned
_SENTENCE_TOLERANCE = 2.0  # where only sentences have times, and their words are spread evenly
_BEAMS = (10.0, 200.0)  # the second is so wide that every sentence gets its times
_HEADER = ["bulletins", "harvested %", "wrong %", "estimated %", "by durations: harvested %", "wrong %"]


class Truth(NamedTuple):
    said: Mapping[str, Sequence[Word]]
    num_shared: int  # words that are both shown and said
    tolerance: float


class Score(NamedTuple):
    harvested: float
    wrong: float


def score(folder: Path, truth: Truth, tolerance: float) -> Score:
    data = DataDir.read(folder) if (folder / "utt2spk").exists() else DataDir([])
    total = sum(len(utterance.words) for utterance in data)
    wrong = sum(len(utterance.words) for utterance in wrong_utterances(truth.said, data, tolerance))
    return Score(100 * (total - wrong) / truth.num_shared if truth.num_shared else 0.0, 100 * wrong / max(total, 1))


def harvest(videos: Path, lang: str, truth: Truth, work: Path) -> list[float]:
    """A row of the table."""
    try:
        measure(ROOT / "run.sh", "--videos", videos, "--lang", lang, "--work", work, "--stop-stage", "4")
    except TickerAsrError:
        if truth.num_shared:  # where nothing that is shown is said, the run is right to refuse
            raise
    data = work / "data"
    pair_stories(data / "spoken", work / "audio", load_language(lang), data / "durations", Jobs(cores()))
    result = data / "harvested" / "result.json"
    estimate = read_json(result)["estimated_error"] if result.exists() else 0.0
    by_durations = score(data / "durations", truth, max(truth.tolerance, _STORY_TOLERANCE))
    row = [*score(data / "harvested", truth, truth.tolerance), estimate, *by_durations]
    say(table(_HEADER, [[work.name, *row]]).splitlines()[-1])
    return row


def word_times(speech: Path, lang: str) -> list[list[Word]]:
    """For each utterance of a set, in order."""
    data, lexicon, langdir, mono, aligned = (speech / name for name in ("data", "dict", "lang", "mono", "aligned"))
    measure(ROOT / "utils" / "import_data.py", "--lang", lang, speech / "train", data)
    measure(ROOT / "utils" / "prepare_dict.py", "--lang", lang, "--data", data, lexicon)
    measure(ROOT / "utils" / "prepare_lang.py", lexicon, langdir)
    measure(ROOT / "steps" / "make_mfcc.py", data)
    schedule = "--num-iters 18 --max-iter-inc 12 --realign-iters 1,2,3,4,6,8,11,14,17"
    measure(ROOT / "steps" / "train_gmm.py", "mono", *schedule.split(), data, langdir, mono)
    align_data(data, langdir, mono, aligned, Compute(Jobs(cores()), choose_engine(None)), _BEAMS)
    words: dict[str, list[Word]] = {utterance.recording: [] for utterance in DataDir.read(speech / "train")}
    for name, _, start, duration, text, _ in map(str.split, read_lines(aligned / "ctm")):
        words[name].append(Word(text, float(start), float(start) + float(duration), 1.0))
    return list(words.values())


def rendered_truth(rendered: Path, times: Sequence[Sequence[Word]], lang: str) -> Truth:
    said: dict[str, list[Word]] = {}
    for sentence, words in zip(DataDir.read(rendered / "truth"), times, strict=True):
        moved = (Word(word.text, sentence.start + word.start, sentence.start + word.end, 1.0) for word in words)
        said.setdefault(sentence.recording, []).extend(moved)
    shared = read_table(rendered / "truth" / "shared").values()
    return Truth(said, sum(len(normaliser(load_language(lang)).words(text)) for text in shared), _TOLERANCE)


def listed_truth(listing: Path) -> Truth:
    """From lines of video, start, end and words. Each word gets an instant in its sentence."""
    said: dict[str, list[Word]] = {}
    for name, start, end, text in (line.split("\t") for line in read_lines(listing)):
        sentence = Utterance(name, name, name, float(start), float(end), text)
        words = normaliser(load_language("ru")).words(text)
        instants = (sentence.start + sentence.duration * (at + 0.5) / len(words) for at in range(len(words)))
        said.setdefault(name, []).extend(Word(word, at, at, 1.0) for word, at in zip(words, instants, strict=True))
    return Truth(said, sum(map(len, said.values())), _SENTENCE_TOLERANCE)


def swap_sound(videos: Sequence[Path], out: Path) -> Path:
    """Each picture with the next video's sound."""
    out.mkdir(parents=True, exist_ok=True)
    for picture, sound in itertools.pairwise([*videos, videos[0]]):
        if not (out / picture.name).exists():
            ffmpeg("-i", picture, "-i", sound, "-map", "0:v", "-map", "1:a", "-c", "copy", out / picture.name)
    return out


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--festvox", type=Path, required=True, metavar="DIR")
    parser.add_argument("--librispeech", type=Path, required=True, metavar="DIR", help="test-clean")
    parser.add_argument("--music", type=Path, metavar="DIR", help="default: a made-up tune")
    parser.add_argument("--on-air", type=Path, metavar="DIR", help="Russian bulletins from another renderer")
    parser.add_argument("--conditions", nargs="*", choices=CONDITIONS, default=list(CONDITIONS))
    parser.add_argument("--sets", nargs="+", type=int, choices=range(4), default=[1, 2, 3], help="0 is for tuning")
    parser.add_argument("--seed", type=int, default=10, help="added to a set's number, to choose its running order")
    args = parser.parse_args()
    work = args.work.absolute()
    music = files_in(args.music.absolute(), AUDIO_SUFFIXES) if args.music else []
    rows = []
    if args.on_air:
        videos = args.on_air.absolute() / "videos"
        truth = listed_truth(args.on_air / "said.tsv")
        rows.append(["given", *harvest(videos, "ru", truth, work / "given")])
        swapped = swap_sound(files_in(videos, VIDEO_SUFFIXES), work / "swapped" / "videos")
        rows.append(["swapped", *harvest(swapped, "ru", Truth({}, 0, 0.0), work / "swapped")])
    for name in args.conditions:
        lang, options = CONDITIONS[name]
        results = []
        for number in args.sets:
            if lang == "ru":
                speech = festvox_set(args.festvox, number, work)
            else:
                speech = librispeech_set(args.librispeech, number, work)
            own = work / f"{name}{number}"
            seeded = replace(options, seed=args.seed + number)
            render_bulletins(load_language(lang), speech, music, seeded, own / "rendered", Jobs(cores()))
            truth = rendered_truth(own / "rendered", word_times(speech, lang), lang)
            results.append(harvest(own / "rendered" / "videos", lang, truth, own))
        harvested, wrong, estimated, som_harvested, som_wrong = zip(*results, strict=True)
        worst = wrong.index(max(wrong))
        rows.append([name, min(harvested), wrong[worst], estimated[worst], min(som_harvested), max(som_wrong)])
    print(table(_HEADER, rows))


if __name__ == "__main__":
    run(main)
