"""The main job's test set has all the text of the held-out speech, and says whether its voices are new."""

import random

import numpy as np

from tickerasr.harvest.holdout import hold_out
from tickerasr.harvest.loose import Line
from tickerasr.harvest.speakers import by_new_voices
from tickerasr.harvest.whole_text import lined_up, said_in
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.speech.audio.speakers import voice_moments
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word

STORIES = ["the bridge will stay closed today", "nobody could confirm these words", "rain is expected by the evening"]
ASIDE = "somebody chats about something quite different"


def heard(*sentences):
    """A word a second."""
    return [Word(text, at + 0.1, at + 0.9, 1.0) for at, text in enumerate(" ".join(sentences).split())]


def lines(source="subtitles", lag=3.0):
    spans = Span(0, 6), Span(6, 11), Span(17, 23)
    return [Line(text.split(), [Span(a + lag, b + lag)], source) for text, (a, b) in zip(STORIES, spans, strict=True)]


HARVEST = [
    Utterance("news-s001-00001-001", "news-s001", "news", 1, 4, "bridge will stay"),
    Utterance("news-s002-00003-001", "news-s002", "news", 18, 23, "is expected by the evening"),
]
IDS = {utterance.id for utterance in HARVEST}
HEARD = heard(
    "a bridge will stay close toda", "no body could conform thesewords", ASIDE, "train is expected by the evening"
)


def located(*args, **options):
    return [(round(span.start), round(span.end), " ".join(words)) for span, words in said_in(*args, **options)]


def test_words_and_subtitles_that_were_not_confirmed_count_and_speech_with_no_text_does_not():
    for lag in (0, 3, 90):
        found = located(lines(lag=lag), HARVEST, HEARD, IDS, is_held_out=True)
        assert found == [(0, 6, STORIES[0]), (6, 11, STORIES[1]), (17, 23, STORIES[2])]


def test_a_story_that_may_be_unspoken_or_was_learnt_from_is_left_out():
    def texts(*args, **options):
        return [text for _, _, text in located(*args, **options)]

    assert texts(lines(""), HARVEST, HEARD, IDS, is_held_out=True) == STORIES[::2]
    assert texts(lines(), HARVEST, HEARD, {HARVEST[1].id}, is_held_out=False) == STORIES[2:]
    assert texts(lines(), HARVEST, HEARD, {HARVEST[1].id}, is_held_out=True) == STORIES[1:]
    assert texts(lines(), HARVEST, HEARD, IDS, is_held_out=True, repeats=[Span(7, 10)]) == STORIES[::2]


def test_text_of_which_nothing_was_heard_still_counts():
    for words in ([], HEARD[:6]):
        found = said_in(lines(), HARVEST, words, IDS, is_held_out=True)
        assert [" ".join(words) for _, words in found] == STORIES and all(span.duration > 0 for span, _ in found)


def test_a_story_is_cut_where_other_speech_interrupts_it_but_not_for_a_word():
    first, second = STORIES[0].split(), STORIES[2].split()
    assert lined_up(first + second, [*first, *ASIDE.split(), *second]) == [(first, range(6)), (second, range(12, 18))]
    assert lined_up(first + second, ["so", *first, "um", *second]) == [(first + second, range(1, 14))]


def test_lining_up_keeps_every_word_once_and_in_order():
    rng = random.Random(0)
    for _ in range(200):
        words, other = (
            ["".join(rng.choices("abc", k=rng.randint(1, 9))) for _ in range(rng.randint(n, 12))] for n in (1, 0)
        )
        other = words[:3] + other + words[3:] if rng.random() < 0.5 else other
        parts = lined_up(words, other)
        places = [place for _, each in parts for place in each]
        assert [word for own, _ in parts for word in own] == words
        assert places == sorted(set(places)) and all(0 <= place < len(other) for place in places)


def test_only_enough_speech_by_voices_unlike_all_others_counts_as_new():
    rng = np.random.default_rng(0)
    shapes = {name: np.eye(13) + 0.3 * rng.standard_normal((13, 13)) for name in "abc"}

    def voice(name, microphone=0.0, frames=3000):
        return voice_moments(rng.standard_normal((frames, 13)) @ shapes[name] + microphone)

    def speech(seconds, *names):
        return DataDir([Utterance(name, name, name, 0, seconds, "x") for name in names])

    voices = {"a": voice("a"), "b": voice("b"), "a again": voice("a", 5), "c": voice("c"), "brief": voice("c", 0, 50)}
    found = by_new_voices(speech(150, "a again", "c", "brief"), speech(150, "a", "b"), voices)
    assert [utterance.speaker for utterance in found] == ["c"]
    assert by_new_voices(speech(60, "a again", "c"), speech(150, "a", "b"), voices) is None


def test_a_recording_with_its_own_voices_is_held_out_first_unless_another_was_before():
    data = DataDir([Utterance(f"r{at}-1", f"r{at}", f"r{at}", 0, 60, "x") for at in range(10)])
    for name in ("r3", "r8"):
        assert hold_out(data, 0.1, "recording", preferred={name}).held.by_recording().keys() == {name}
    assert hold_out(data, 0.1, "recording", kept={"r1"}, preferred={"r3"}).held.by_recording().keys() == {"r1"}


def test_a_phrase_of_a_story_that_is_harvested_elsewhere_too_does_not_make_it_count_twice():
    stray = Utterance("news-s003-00001-002", "news-s003", "news", 23, 25, "the bridge")
    words = heard(*STORIES[:2], ASIDE, STORIES[2], "the bridge players meet")
    said = said_in(lines(), [*HARVEST, stray], words, IDS | {stray.id}, is_held_out=True)
    assert [" ".join(each.words) for each in said] == STORIES
