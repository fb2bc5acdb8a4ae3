"""Joining confirmed stretches into phrases, and choosing from untranscribed speech."""

import pytest

from tickerasr.harvest.claims import Claim, TextWord
from tickerasr.harvest.confirming import Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.loose import Line
from tickerasr.harvest.outcome import Outcome
from tickerasr.harvest.self_labelling import sure_runs, sure_speech
from tickerasr.harvest.untranscribed import gather_untranscribed
from tickerasr.harvest.word_runs import trimmed
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.speech.recognition.confidence import Clue
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word

SEGMENTS = [Utterance(f"p{at}", "r", "r", 20 * at, 20 * at + 20) for at in range(3)]


def stretch(start, end, text, **changes):
    return Stretch("r", Span(start, end), 0, text.split(), 0.9, "", "p0", 1.0, True)._replace(**changes)


def kept(*stretches, source="subtitles", **options):
    lines = [Line(list("abcdefgh"), [Span(0, 9)], source)] * 2
    spoken = stretch(50, 55, "a b c d e f g h", segment="p2", follows=0.0)
    return Outcome("r", SEGMENTS, lines, [*stretches, spoken], CutOptions(**options), 0.7).kept()[:-1]


def test_short_stretches_are_joined_over_the_shortest_pauses():
    parts = stretch(0, 3, "a b c d"), stretch(4, 7, "e f g h"), stretch(7.5, 9, "a b c d", line=1)
    (first, second) = kept(*parts, phrase_duration=8)
    assert (first.text, second.text) == ("a b c d", "e f g h a b c d")
    assert (second.start, second.end, second.confidence) == (4, 9, 0.81)
    assert [u.text for u in kept(*parts, source="")] == ["a b c d e f g h", "a b c d"]
    assert len(kept(*parts, phrase_words=0)) == 3


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"is_followed": False}, {}),
        ({}, {"follows": 0.0}),
        ({}, {"follows": 0.8}),
        ({}, {"segment": "p2"}),
        ({"words": list("abce")}, {"segment": "p1"}),
        ({}, {"span": Span(5, 7)}),
    ],
)
def test_nothing_is_joined_where_something_may_lie_between(first, second):
    assert len(kept(stretch(0, 3, "a b c d"), stretch(3, 7, "e f g h"))) == 1
    assert len(kept(stretch(0, 3, "a b c d", **first), stretch(3, 7, "e f g h", **second))) == 2


def test_nothing_is_joined_over_a_stretch_that_is_dropped():
    parts = stretch(0, 3, "a b c"), stretch(3, 3.5, "d", problem="it is doubtful"), stretch(3.5, 7, "e f g h")
    assert [u.text for u in kept(*parts)] == ["a b c", "e f g h"]


def test_a_word_is_not_trimmed_for_a_short_one_that_the_segment_before_may_have():
    words = [TextWord(word, 0, True, at > 0) for at, word in enumerate(["a", "river", "rose"])]
    heard = [TimedWord("1", 0, 30), TimedWord("2", 30, 60)]
    assert trimmed(heard, Claim(words, []), [1, 5, 4], heard, 2) == heard[1:]
    assert trimmed(heard, Claim(words, [], shared_first=1), [1, 5, 4], heard, 2) == heard


def test_only_sure_and_fluent_phrases_are_self_labelled():
    def runs(confidences, seconds=0.5):
        words = [Word("sentence", 1 + at * seconds, 1 + (at + 1) * seconds, c) for at, c in enumerate(confidences)]
        return [(u.start, u.end, len(u.words)) for u in sure_runs(SEGMENTS[0], words, 0.6)]

    assert runs([1, 1, 1, 0.1, 0.1, 0.1, 1]) == [(0.8, 2.5, 3)]
    assert runs([0.3] * 6) == runs([1]) == runs([1] * 4, seconds=3) == []


def test_a_sure_phrase_in_a_passage_of_another_language_is_not_self_labelled():
    def clues(*confidences):
        return [Clue(TimedWord("sentence", 50 * at, 50 * at + 50, c), 8, 0.0) for at, c in enumerate(confidences)]

    segments = [Utterance(f"p{at}", "r", "r", 30 * at, 30 * at + 30) for at in range(2)]
    heard = {"p0": clues(*[0.9] * 3, *[0.25] * 40), "p1": clues(*[0.9] * 3, *[0.02] * 40)}
    assert [u.id for u in sure_speech(segments, heard, 0.01, 0.5)] == ["p0-000"]


def test_untranscribed_speech_shares_nothing_with_the_corpus_or_the_test(tmp_path):
    def write(name, *spans):
        utterances = [Utterance(f"{r}-{start:03d}", r, r, start, end) for r, start, end in spans]
        DataDir(utterances, {r: f"/{r}.wav" for r, _, _ in spans}).write(tmp_path / "data" / name)

    write("loose", ("a", 0, 20), ("a", 20, 40), ("held", 0, 20))
    write("harvested", ("a", 1, 15), ("a", 20, 30), ("held", 0, 5))
    write("train", ("a", 1, 15))
    write("dev", ("a", 20, 30))
    write("test", ("held", 0, 5))
    write("no_text", ("talk", 0, 10), ("talk", 10, 30))
    found = [(u.recording, u.start, u.end) for u in DataDir.read(gather_untranscribed(tmp_path, 2))]
    assert found == [("a", 15, 20), ("a", 30, 40), ("talk", 0, 10)]  # and the rest is past twice the training speech

    write("no_text", *((name, at, at + 3) for name in ("music", "talk") for at in range(0, 90, 3)))
    assert DataDir.read(gather_untranscribed(tmp_path, 2)).by_recording().keys() == {"a", "music", "talk"}
