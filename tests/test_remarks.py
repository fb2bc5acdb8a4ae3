"""What of a subtitle is speech, and what is left for the sound to decide. Other languages are model-labelled."""

import numpy as np
import pytest

from tickerasr.harvest.claims import Claim, TextWord, read_claims, write_claims
from tickerasr.harvest.optional_words import places_of, without_unsaid
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language
from tickerasr.timed.remarks import Doubt, in_fragments, speech_of
from tickerasr.timed.words import Cue

AROUND = ["First of all", "and then some more", "and more again"]


def cues(*screens):
    return [Cue(at, at + 1, screen.split("|")) for at, screen in enumerate(screens)]


def said(*screens):
    return [" ".join(cue.lines) for cue in speech_of(cues(*screens))]


def test_angle_brackets_hold_a_transcribers_mark_or_speech():
    assert said("so <noise> then <laughter>", "<unk>", "he said <enough>") == ["so then", "he said <enough>"]


def test_roll_up_gives_each_word_once():
    shown = "WE ARE", "WE ARE LOSING|TI", "WE ARE LOSING|TIME NOW", "TIME NOW|FOLKS"
    assert said(*shown) == ["WE ARE LOSING", "TIME NOW", "FOLKS"]


@pytest.mark.parametrize("words", ["We went to town today", "a an and android", "No. No. No."])
def test_cues_of_one_word_are_each_a_word(words):
    assert speech_of(cues(*words.split())) == cues(*words.split())


def test_what_is_really_said_twice_stays():
    assert said("mana", "manam chaychu", "arí") == ["mana", "manam chaychu", "arí"]
    assert len(speech_of([Cue(0, 1, ["Come here."]), Cue(2, 3, ["Come here."])])) == 2


@pytest.mark.parametrize(
    "shown",
    [
        "The transcript released by the court is short.",
        "Se traduce en una subida de precios.",
        "The translation was wrong",
        "Translation by machine is getting better",
        "The caption was written by John Smith.",
        "Captions: we need more of them.",
        "Remember: the road is closed.",
        "Warning: The bridge is out.",
        "It was signed by|UNESCO",
        "NO WAY",
        "It ends at 10:30 today",
        "The bank (which had failed twice) closed.",
        "The World Health Organization (WHO) agrees.",
        "(I never wanted to come here at all.)",
    ],
)
def test_speech_that_looks_like_a_remark_is_kept(shown):
    assert said("Good evening.", shown, "We have read it.")[1] == shown.replace("|", " ")


@pytest.mark.parametrize(
    ("shown", "speech"),
    [
        ("ANNA: It is late.|- (sighs) I know.", "It is late. I know."),
        (">> Reporter: The road is shut [sirens", "The road is shut [sirens"),
        ("[door|slams] He said: go home", "He said: go home"),
        ("♪ la la la ♪|Good evening", "Good evening"),
        ("APPLAUSE|Thank you, NATO.", "Thank you, NATO."),
        ("Who is it?|DOOR SLAMS", "Who is it?"),
        ("JOHN (on phone): Hello.", "Hello."),
        ("(Anna) Hello (laughs) there.", "Hello there."),
        ("(tyres screeching)", None),
        ("Subtitles by Somebody", None),
        ("Sync and corrections by n17t01", None),
        ("Subtitles by the Amara.org community", None),
        ("Subtítulos: María García", None),
        ("Untertitel im Auftrag des ZDF, 2021", None),
        ("www.example.org", None),
    ],
)
def test_what_is_surely_no_speech_is_dropped(shown, speech):
    assert said(*AROUND, shown, *AROUND)[3:-3] == [speech] * bool(speech)


def test_a_name_that_keeps_coming_is_a_label():
    assert said("Anna: It is late.", "Ben: Is it?", "Anna: Yes.", "Ben: Oh.") == [
        "It is late.",
        "Is it?",
        "Yes.",
        "Oh.",
    ]


def test_what_might_be_speech_is_offered_to_the_judges():
    shown = cues("NATO: We agree.", "It was signed by|UNESCO", "[music] APPLAUSE", "Translated by Ann Lee", *AROUND)
    fragments = [
        fragment for cue in in_fragments(shown) for line in cue for fragment in line if fragment.doubt != Doubt.NONE
    ]
    assert [fragment.text for fragment in fragments] == ["NATO:", "UNESCO", "Translated by Ann Lee"]
    assert places_of([["a"], ["a", "b"], ["z"]], ["x", "a", "y", "a", "b"]) == [1, 3, 4]


def test_an_optional_word_that_was_not_said_leaves_its_claim(tmp_path):
    words = [
        TextWord(word, 0, True, at > 0, is_optional=word.isupper())
        for at, word in enumerate(["A", "b", "C", "d", "E", "F"])
    ]
    write_claims(tmp_path / "claims.json", {"p": Claim(words, [(4, "x")])})
    claim = without_unsaid(read_claims(tmp_path / "claims.json")["p"], np.array([0, 0, 0.1, 1, 0.99, 0.5]))
    left = [(each.word, each.follows, each.prior) for each in claim.words]
    assert left == [("b", False, 1), ("d", True, 1), ("E", True, 1), ("F", True, 0.5)] and claim.rivals == [(2, "x")]


@pytest.mark.parametrize(
    ("lang", "written", "joined"),
    [
        ("tr", "dün ak-\nşam yeni bir fab-\n  rika açtı", ["dün akşam yeni bir fabrika açtı"]),
        (
            "en",
            "a well-\nknown govern\u00ad\nment in Anglo-\nSaxon times",
            ["a well-known government in Anglo-Saxon times"],
        ),
        ("de", "die Ein-\nund Ausfuhr der Stra-\nße", ["die Ein- und Ausfuhr der Straße"]),
        ("qu", "wasiyki-\nman risaq -\nmana 10-\n15", ["wasiykiman risaq -", "mana 10-", "15"]),
    ],
)
def test_a_word_that_a_line_break_hyphenated_is_whole(tmp_path, lang, written, joined):
    (tmp_path / "x.txt").write_text(written)
    assert read_document(tmp_path / "x.txt", load_language(lang)) == joined
