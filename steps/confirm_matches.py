#!/usr/bin/env python3
"""Listen again to what steps/select_matches.py found, word by word, and make a corpus of what holds.

JUDGES is the directory of judges, or the model, that heard it. Beside Kaldi's files, OUT has utt2conf, each utterance's
confidence; `dropped`, with reasons; `unmatched`, the recordings whose text isn't spoken; timeline.json;
`repeats`, the sound that was left out as a repeat; sources.json, the yield of each kind of text on screen; and
result.json, with the yield and the estimated error rate. It has no utt2spk if nothing holds.

example: steps/confirm_matches.py --lang tr data/loose data/dict exp/judges3 data/matched3 data/harvested
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.claims import read_claims, with_shared_edges
from tickerasr.harvest.clips import clips_in
from tickerasr.harvest.confirming import ROUGH, SHARP, Confirmer, Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.edits import short_words
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import parts_of, read_segments, read_text, texts_by_recording, warn_unspoken, write_harvest
from tickerasr.harvest.outcome import Outcome, estimated_error
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.sounds import REPEATS, read_repeats, spans_by_recording
from tickerasr.harvest.speakers import with_speakers
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.progress import say, warn
from tickerasr.speech.audio.repeats import Repeat
from tickerasr.speech.recognition.alternatives import read_alternatives
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.step import Step

_FEW_MINUTES = 4.0
_SCRAPS = 0.1  # of a recording's repeats
_COMMON_WORDS = 300  # of the language, among which the short ones are looked for


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "dict", "judges", "matched", "out")
    parser.language()
    parser.add_argument(
        "--verbatim", type=Path, metavar="DATA", help="also write the lines that were said word for word"
    )
    parser.add_argument("--sharp", action="store_true", help="JUDGES are from steps/train_judges.py --sharp")
    parser.compute()
    parser.settings(SpotOptions, "min_words", "min_phones", "min_confidence")
    parser.settings(
        CutOptions, "max_duration", "min_duration", "split_pause", "margin", "phrase_words", "phrase_duration"
    )
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    spot = settings_of(args, SpotOptions)
    cut = settings_of(args, CutOptions)
    inputs = [args.loose, args.dict, *Judges.files(args.judges), args.matched / "claims.json", language.path]
    settings = [spot.min_words, spot.min_phones, spot.min_confidence, cut, compute.choice.name, args.sharp]
    steps = [Step(out, inputs, settings) for out in (args.out, args.verbatim) if out]
    if all(step.is_current() for step in steps):
        report(args.loose, args.out)
        return

    segments = read_segments(args.loose)
    claims = with_shared_edges(read_claims(args.matched / "claims.json"), segments)
    claimed = Counter(each.word for claim in claims.values() for each in claim.words)
    common = packaged_frequencies(language, _COMMON_WORDS) or {
        word: count / claimed.total() for word, count in claimed.most_common(_COMMON_WORDS)
    }
    rivals = [word for claim in claims.values() for _, word in claim.rivals]
    dictionary = sounded_dictionary(Dictionary.read(args.dict), [*claimed, *common, *rivals], language)
    forms = Forms.of_data(args.loose)
    shift = forms.mfcc.seconds_per_frame
    alternatives = read_alternatives(args.dict)
    trust = SHARP if args.sharp else ROUGH
    confirmer = Confirmer(dictionary, short_words(common, dictionary), spot, cut, forms, compute, trust, alternatives)
    shares = Judges.read(args.judges).shares(segments)
    work = [
        (part, {segment.id: claims[segment.id] for segment in part}, judge)
        for judge, own in shares
        for part in parts_of(own.subset(u for u in own if u.id in claims), -(-compute.jobs.nj // len(shares)))
    ]
    with steps[0].building() as draft:
        parts = compute.jobs.run(confirmer, work, draft / "log" / "confirm", "confirming")
        outcomes = outcomes_of(
            args.loose, segments, (stretch for part in parts for stretch in part), cut, spot.min_confidence
        )
        named: dict[Utterance, Utterance] = {}
        for outcome in outcomes:
            named.update(zip(outcome.kept(), with_speakers(outcome.kept(), outcome.segments, shift), strict=True))
        kept = DataDir(list(named.values()), segments.recordings)
        write_harvest(kept, segments, draft, estimated_error=estimated_error(kept.utterances))
        write_table(draft / "dropped", {key: row for outcome in outcomes for key, row in outcome.dropped().items()})
        write_lines(draft / REPEATS, map(Repeat.line, read_repeats(args.loose)))
        write_json(draft / "sources.json", yields_of(outcomes))
        write_json(draft / "timeline.json", {outcome.name: outcome.timeline() for outcome in outcomes})
    for step in steps[1:]:
        with step.building() as draft:
            write_harvest(kept.subset(named[u] for outcome in outcomes for u in outcome.verbatim()), segments, draft)
    report(args.loose, args.out)


def outcomes_of(
    loose: Path, segments: DataDir, stretches: Iterable[Stretch], cut: CutOptions, min_confidence: float
) -> list[Outcome]:
    texts = texts_by_recording(loose)
    lines_of = cache(lambda names: read_text(loose, names))
    found: dict[str, list[Stretch]] = {name: [] for name in texts}
    for stretch in stretches:
        found[stretch.recording].append(stretch)
    clips = clips_in(segments, loose)
    return [
        Outcome(name, own, lines_of(texts[name]), found[name], cut, min_confidence, is_clip=name in clips)
        for name, own in segments.by_recording().items()
    ]


def yields_of(outcomes: Iterable[Outcome]) -> dict[str, dict[str, float]]:
    totals: dict[str, dict[str, float]] = {}
    for source, figure, amount in (row for outcome in outcomes for row in outcome.yields()):
        figures = totals.setdefault(source, {"words": 0, "words_kept": 0, "minutes": 0})
        figures[figure] = round(figures[figure] + amount, 4)
    return totals


@cache
def copies_in(loose: Path) -> set[str]:
    """The recordings of which only scraps are not repeats."""
    segments = DataDir.read(loose).by_recording()
    return {
        name
        for name, spans in spans_by_recording(read_repeats(loose)).items()
        if sum(segment.duration for segment in segments.get(name, ())) < _SCRAPS * sum(span.duration for span in spans)
    }


def report(loose: Path, out: Path) -> None:
    if (out / "utt2spk").exists():
        warn_unspoken(loose, (name for name in read_lines(out / "unmatched") if name not in copies_in(loose)))
        say(f"{out}: {DataDir.read(out).summary()}")
        if read_json(out / "result.json")["minutes"] < _FEW_MINUTES:
            warn("so little speech trains poor judges, who miss much and pass wrong text. Add recordings.")


if __name__ == "__main__":
    run(main)
