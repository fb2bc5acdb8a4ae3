"""From a round's matches to a corpus: the judges listen again, word by word, and what holds is kept."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.claims import read_claims, with_shared_edges
from tickerasr.harvest.clips import clips_in
from tickerasr.harvest.confirming import ROUGH, SHARP, Confirmer, Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.edits import short_words
from tickerasr.harvest.hearing import Hearers
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import parts_of, read_segments, read_text, texts_by_recording, warn_unspoken, write_harvest
from tickerasr.harvest.outcome import Outcome, estimated_error
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.sounds import REPEATS, read_repeats, spans_by_recording
from tickerasr.harvest.speakers import with_speakers
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import Language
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


class Corpus(NamedTuple):
    """Where a harvest goes."""

    whole: Path
    verbatim: Path | None = None  # its lines that were said word for word


def confirm_matches(
    loose: Path, matched: Path, hearers: Hearers, language: Language, out: Corpus, compute: Compute, sharp: bool = False
) -> None:
    """docs/formats.md has the files beside Kaldi's. There is no utt2spk if nothing holds."""
    spot = SpotOptions.load()
    cut = CutOptions.load()
    inputs = [loose, hearers.dictionary, *Judges.files(hearers.models), matched / "claims.json", language.path]
    settings = [spot.min_words, spot.min_phones, spot.min_confidence, cut, compute.choice.name, sharp]
    steps = [Step(folder, inputs, settings, method="confirm_matches") for folder in out if folder]
    if all(step.is_current() for step in steps):
        return

    segments = read_segments(loose)
    claims = with_shared_edges(read_claims(matched / "claims.json"), segments)
    claimed = Counter(each.word for claim in claims.values() for each in claim.words)
    common = packaged_frequencies(language, _COMMON_WORDS) or {
        word: count / claimed.total() for word, count in claimed.most_common(_COMMON_WORDS)
    }
    rivals = [word for claim in claims.values() for _, word in claim.rivals]
    dictionary = sounded_dictionary(Dictionary.read(hearers.dictionary), [*claimed, *common, *rivals], language)
    forms = Forms.of_data(loose)
    shift = forms.mfcc.seconds_per_frame
    alternatives = read_alternatives(hearers.dictionary)
    trust = SHARP if sharp else ROUGH
    confirmer = Confirmer(dictionary, short_words(common, dictionary), spot, cut, forms, compute, trust, alternatives)
    shares = Judges.read(hearers.models).shares(segments)
    work = [
        (part, {segment.id: claims[segment.id] for segment in part}, judge)
        for judge, own in shares
        for part in parts_of(own.subset(u for u in own if u.id in claims), -(-compute.jobs.nj // len(shares)))
    ]
    with steps[0].building() as draft:
        parts = compute.jobs.run(confirmer, work, draft / "log" / "confirm", "confirming")
        outcomes = _outcomes_of(
            loose, segments, (stretch for part in parts for stretch in part), cut, spot.min_confidence
        )
        named: dict[Utterance, Utterance] = {}
        for outcome in outcomes:
            named.update(zip(outcome.kept(), with_speakers(outcome.kept(), outcome.segments, shift), strict=True))
        kept = DataDir(list(named.values()), segments.recordings)
        write_harvest(kept, segments, draft, estimated_error=estimated_error(kept.utterances))
        write_table(draft / "dropped", {key: row for outcome in outcomes for key, row in outcome.dropped().items()})
        write_lines(draft / REPEATS, map(Repeat.line, read_repeats(loose)))
        write_json(draft / "sources.json", _yields_of(outcomes))
        write_json(draft / "timeline.json", {outcome.name: outcome.timeline() for outcome in outcomes})
    for step in steps[1:]:
        with step.building() as draft:
            write_harvest(kept.subset(named[u] for outcome in outcomes for u in outcome.verbatim()), segments, draft)


def _outcomes_of(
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


def _yields_of(outcomes: Iterable[Outcome]) -> dict[str, dict[str, float]]:
    totals: dict[str, dict[str, float]] = {}
    for source, figure, amount in (row for outcome in outcomes for row in outcome.yields()):
        figures = totals.setdefault(source, {"words": 0, "words_kept": 0, "minutes": 0})
        figures[figure] = round(figures[figure] + amount, 4)
    return totals


def _copies_in(loose: Path) -> set[str]:
    """The recordings of which only scraps are not repeats."""
    segments = DataDir.read(loose).by_recording()
    return {
        name
        for name, spans in spans_by_recording(read_repeats(loose)).items()
        if sum(segment.duration for segment in segments.get(name, ())) < _SCRAPS * sum(span.duration for span in spans)
    }


def report_harvest(loose: Path, out: Path) -> None:
    if (out / "utt2spk").exists():
        warn_unspoken(loose, sorted(set(read_lines(out / "unmatched")) - _copies_in(loose)))
        say(f"{out}: {DataDir.read(out).summary()}")
        if read_json(out / "result.json")["minutes"] < _FEW_MINUTES:
            warn("so little speech trains poor judges, who miss much and pass wrong text. Add recordings.")
