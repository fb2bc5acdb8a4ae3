"""What a run teaches its reader: the folder's subtitles and annotations, and the lines that the speech has confirmed.

Their words join its character LM and its vocabulary. From those it learns each band's font, as from a word list's.
"""

import itertools
import tempfile
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.files import read_json, write_json, write_lines
from tickerasr.harvest.additions import has_gone_on
from tickerasr.harvest.videos import read_stories
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice.wer import GAP, line_up
from tickerasr.languages.normalise import normaliser
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.glyph_model import GlyphModel, GlyphNetworkModel
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.seed import ensure_seed, train_glyphs
from tickerasr.pictures.reading.video_file import VideoText
from tickerasr.progress import say
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word
from tickerasr.work.step import Step

_TEXT = "text.txt"
_HELD_OUT = 0.25  # of a recording, at its end
_MOST_TRIED = 3  # recordings
_LEAST_DOUBT = 0.01  # the share of wrong words that the confidences expect, for there to be anything to gain
_LEAST_GAIN = 0.005  # of the held-out words
_FEWEST_GAINED = 3
_SURE = 0.9
_SPOILT_WEIGHT = 2  # since a word that becomes a known one may have been right before

ToWords = Callable[[str], list[str]]
Pairs = Collection[tuple[str, str]]


class Verdict(NamedTuple):
    words: int
    mended: int  # that were in no confirmed line, and now are
    spoilt: int  # that the speech had confirmed, and are now read otherwise without being mended

    @property
    def is_a_gain(self) -> bool:
        return self.mended - _SPOILT_WEIGHT * self.spoilt >= max(_FEWEST_GAINED, _LEAST_GAIN * self.words)


def prepare_reader(request: SeedRequest, subtitles: Sequence[Path], work: Path) -> None:
    """In exp/glyphs. `subtitles` are folders of stories, which a language with a word list has no need of."""
    files = [] if request.language.wordlist else [folder / "stories.json" for folder in subtitles]
    step = Step(work / "exp" / "written", files, method="teach_reader")
    if not step.is_current(quietly=True):
        lines = [story["text"] for file in files for story in read_json(file)]
        with step.building(logged=False) as draft:
            if lines:
                write_lines(draft / _TEXT, lines)
    train_glyphs(_with_texts(request, work, "written", "taught"), work / "exp" / "glyphs", optional=True)


def _with_texts(request: SeedRequest, work: Path, *names: str) -> SeedRequest:
    paths = (work / "exp" / name / _TEXT for name in names)
    return replace(request, texts=[*request.texts, *filter(Path.exists, paths)])


def teach_reader(request: SeedRequest, work: Path) -> bool:
    """Whether exp/taught has new lines, with which the pictures should be read again."""
    glyphs = work / "exp" / "glyphs"
    if not (glyphs / "glyphs.json").exists() or not packaged_scripts(request.language):
        return False
    if has_gone_on(work):  # another reader would change the text of all that has been harvested
        return False
    stories = _in_pictures(work / "data" / "read")
    step = Step(work / "exp" / "taught", [request.language.path], sorted(stories), method="teach_reader")
    if step.is_current(quietly=True) or not isinstance(GlyphModel.read(glyphs), GlyphNetworkModel):
        return False
    was_taught = (step.out / _TEXT).exists()
    to_words = normaliser(request.language).words
    harvest = DataDir.read(work / "data" / "harvested", need=("text",)).by_recording()
    pairs = {name: {pair for u in harvest.get(name, ()) for pair in itertools.pairwise(u.words)} for name in stories}
    doubts = [1 - word.confidence for own in stories.values() for story in own for word in story.words]
    verdict = Verdict(0, 0, 0)
    if doubts and np.mean(doubts) >= _LEAST_DOUBT and not was_taught:
        verdict = _tried(_with_texts(request, work, "written"), stories, pairs, work)
        say("Taught by the speech, the reader mends {1} of {0} held-out words, and spoils {2}.".format(*verdict))
    lines = [
        line for name, own in stories.items() for story in own for line in confirmed_runs(story, pairs[name], to_words)
    ]
    with step.building(logged=False) as draft:
        write_json(draft / "verdict.json", verdict._asdict())
        if lines and (verdict.is_a_gain or was_taught):
            write_lines(draft / _TEXT, lines)
    return verdict.is_a_gain or was_taught


def _in_pictures(read: Path) -> dict[str, list[Story]]:
    stories = read_stories(read)
    found = defaultdict(list)
    for utterance in DataDir.read(read):
        if utterance.id in stories and stories[utterance.id].source in ("crawl", "captions"):
            found[utterance.recording].append(stories[utterance.id])
    return dict(found)


def _are_confirmed(words: Sequence[Word], pairs: Pairs, to_words: ToWords) -> list[bool]:
    """Whether each was harvested with a neighbour. Speech confirms a near miss too, so it must also be sure."""
    spoken = [to_words(word.text) or [""] for word in words]
    joints = [False, *((a[-1], b[0]) in pairs for a, b in itertools.pairwise(spoken)), False]
    return [any(joints[at : at + 2]) and word.confidence > _SURE and not word.cut_off for at, word in enumerate(words)]


def confirmed_runs(story: Story, pairs: Pairs, to_words: ToWords) -> Iterator[str]:
    """As they were shown."""
    flagged = zip(story.words, _are_confirmed(story.words, pairs, to_words), strict=True)
    for is_confirmed, run in itertools.groupby(flagged, lambda pair: pair[1]):
        if is_confirmed:
            yield " ".join(word.text for word, _ in run)


def _tried(
    request: SeedRequest, stories: dict[str, list[Story]], pairs: dict[str, set[tuple[str, str]]], work: Path
) -> Verdict:
    """Read the ends of a few recordings with a reader that has been taught all the rest."""
    to_words = normaliser(request.language).words
    tried = sorted(stories, key=lambda name: -len(stories[name]))[:_MOST_TRIED]
    cuts = {name: float(np.quantile([story.start for story in stories[name]], 1 - _HELD_OUT)) for name in tried}
    earlier = ((name, story) for name, own in stories.items() for story in own if story.end < cuts.get(name, np.inf))
    lines = [line for name, story in earlier for line in confirmed_runs(story, pairs[name], to_words)]
    known = {word for line in lines for word in to_words(line)}
    verdicts = []
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        write_lines(Path(scratch, _TEXT), lines)
        ensure_seed(replace(request, texts=[*request.texts, Path(scratch, _TEXT)]), Path(scratch, "glyphs"))
        model = GlyphModel.read(Path(scratch, "glyphs"))
        text = VideoText(model, request.language, ReadOptions.load(), request.compute, (), stack)
        for name in tried:
            readers = {"crawl": text.crawl, "captions": text.captions}
            for source in sorted({story.source for story in stories[name]}):
                own = [story for story in stories[name] if story.source == source]
                readings = own, readers[source](work / "exp" / "strips" / name).stories
                old, new = (
                    [word for story in each if story.start >= cuts[name] for word in story.words] for each in readings
                )
                verdicts.append(compared(old, new, known, pairs[name], to_words))
    return Verdict(*map(sum, zip(*verdicts, strict=True)))


def compared(
    old: Sequence[Word], new: Sequence[Word], known: Collection[str], pairs: Pairs, to_words: ToWords
) -> Verdict:
    """Of two readings of one text. `known` are the words that the speech has confirmed elsewhere."""
    are_confirmed = iter(_are_confirmed(old, pairs, to_words))
    mended = spoilt = 0
    for before, after in line_up(*([word.text for word in each] for each in (old, new))):
        was_confirmed = before != GAP and next(are_confirmed)
        if GAP not in (before, after) and to_words(before) != to_words(after):
            was_known, is_known = (all(word in known for word in to_words(each)) for each in (before, after))
            mended += is_known and not was_known
            spoilt += was_confirmed and (was_known or not is_known)
    return Verdict(len(old), mended, spoilt)
