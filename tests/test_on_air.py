"""Stage 4 on bulletins that part from their ticker in every way, and the segments that it is made of."""

import json
import random
import re

import numpy as np
import pytest

from helpers import ROOT, STORED, sh, write_confs
from on_air import Bulletins
from tickerasr.harvest.claims import Claim, Claimer, TextWord, least_credible_score, with_shared_edges
from tickerasr.harvest.confirming import Confirmer
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.edits import Hearing
from tickerasr.harvest.judge_training import training_examples
from tickerasr.harvest.judges import FOLDS, Judges
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.spotting import Island, Text
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.formats.lexicon import UNKNOWN, Dictionary, Pronunciation
from tickerasr.kaldi.formats.validate import problems
from tickerasr.languages.alphabets.sounds import rough_sounds
from tickerasr.languages.language import load_language
from tickerasr.languages.language_files import LANGUAGES
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import GmmModel
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.speech.recognition.pronounce import english_lexicon, sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.speech.synthetic.voice import voices_for
from tickerasr.studies.harvest_errors import wrong_utterances
from tickerasr.timed.words import Word

CONDITIONS = {
    "no_pauses": {"num_stories": 8},
    "music": {"num_stories": 8, "music_snr": 10, "unspoken": 0.25, "unshown": 0.15},
    "speakers": {"num_stories": 32, "voices": 3, "max_sentences": 1, "unspoken": 0.15},
    "shuffled": {"num_stories": 10, "crawl": "shuffled"},
    "looping": {"num_stories": 26, "crawl": "looping", "max_sentences": 1, "unspoken": 0.5},
    "reworded": {"num_stories": 10, "reworded": 1},
}
# In percent. Music and looping have some fifty words to harvest, and shuffled yields about 80.
LEAST_HARVESTED = {"no_pauses": 85, "music": 55, "speakers": 85, "shuffled": 65, "looping": 55, "reworded": 65}


def without_voice(code, folder):
    text = re.sub(r"(?m)^voice = .*\n", "", (LANGUAGES / f"{code}.toml").read_text())
    (folder / "mute.toml").write_text(text)
    return folder / "mute.toml"


@pytest.fixture(scope="module")
def aired(tmp_path_factory):
    bulletins = Bulletins(tmp_path_factory.mktemp("aired"), "ro")
    for name, conditions in CONDITIONS.items():
        bulletins.add(name, **conditions)
    bulletins.add("unrelated", 6, unspoken=1)
    bulletins.log = bulletins.harvest().stderr
    return bulletins


@pytest.mark.parametrize("name", CONDITIONS)
def test_what_is_shown_and_said_is_harvested_and_nothing_else(aired, name):
    """Rounding may win or lose a sentence. That is a fifth of a short bulletin, and a twentieth of the longest."""
    result = aired.score(name)
    assert result["harvested"] > LEAST_HARVESTED[name] and result["wrong"] < 20


def test_the_bulletins_together_are_harvested_nearly_whole_and_clean(aired):
    results = [aired.score(name) for name in CONDITIONS]
    words = [result["words"] for result in results]
    harvested, wrong = (np.average([each[key] for each in results], weights=words) for key in ("harvested", "wrong"))
    assert harvested > 80 and wrong < 3


def test_a_video_whose_text_is_not_spoken_is_named_and_skipped(aired):
    assert re.findall(r"warning: .*/(\w+)\.wav: its text was not heard", aired.log) == ["unrelated"]
    assert "unrelated" not in DataDir.read(aired.work / "data" / "harvested").recordings


def test_the_corpus_is_valid_and_says_how_sure_it_is(aired):
    folder = aired.work / "data" / "harvested"
    assert not list(problems(folder))
    assert all(0.7 <= utterance.confidence <= 1 for utterance in DataDir.read(folder))
    assert json.loads((folder / "result.json").read_text())["estimated_error"] < 3
    timelines = json.loads((folder / "timeline.json").read_text()).values()
    unheard = sum(not story["said"] for timeline in timelines for story in timeline["stories"])
    assert (folder / "dropped").read_text().count("it was shown, but not heard") == unheard > 0
    assert aired.score("no_pauses", "verbatim")["harvested"] > 60 > 3 * aired.score("reworded", "verbatim")["harvested"]


@pytest.mark.slow
def test_one_spoken_video_in_ten_is_found_with_a_borrowed_voice(tmp_path):
    bulletins = Bulletins(tmp_path, "ru")
    for number in range(9):
        bulletins.add(f"headlines{number}", 2, unspoken=1, max_sentences=2)
    bulletins.add("news", 18)
    assert "Likewise 8 more files" in bulletins.harvest(lang=without_voice("ru", tmp_path)).stderr
    log = (tmp_path / "run.log").read_text()
    assert "has no voice for Russian" in log and log.count("its text was not heard") == 9
    result = bulletins.score("news")
    assert result["harvested"] > 70 and result["wrong"] < 5


@pytest.mark.slow
@pytest.mark.parametrize("pairing", ["sound", "durations"])
def test_with_no_spoken_text_the_run_stops_and_leaves_no_corpus(tmp_path, pairing):
    bulletins = Bulletins(tmp_path, "es")
    for name in "ab":
        bulletins.add(name, 6, unspoken=1, crawl="waiting", story_pause=2)
    DataDir([Utterance("old", "old", "old", text="from an earlier run")]).write(tmp_path / "data" / "train")
    done = bulletins.harvest("--pairing", pairing, "--conf", write_confs(tmp_path / "conf"), check=False)
    assert done.returncode == 1 and "no recording matches its text" in done.stderr and "Check --lang" in done.stderr
    assert "a.wav: its text was not heard" in done.stderr
    assert not (tmp_path / "data" / "train").exists() and (tmp_path / "outdated" / "train" / "text").exists()


@pytest.mark.slow
def test_durations_pair_a_bulletin_that_pauses_between_stories(tmp_path):
    bulletins = Bulletins(tmp_path, "es")
    bulletins.add("tidy", 18, crawl="waiting", story_pause=2)
    bulletins.harvest("--pairing", "durations", "--conf", write_confs(tmp_path / "conf"))
    assert bulletins.score("tidy", "durations")["harvested"] > 85
    result = bulletins.score("tidy")
    assert result["harvested"] > 75 and result["wrong"] < 5


def test_a_model_of_another_language_can_be_the_seed(demo, tmp_path):
    bulletins = Bulletins(tmp_path, "ru")
    bulletins.add("news", 20)
    bulletins.harvest("--seed-model", demo / "model")
    result = bulletins.score("news")
    assert result["harvested"] > 70 and result["wrong"] < 5 and not (tmp_path / "data" / "paired").exists()


@pytest.mark.slow
def test_a_book_and_its_recording_are_enough_to_start_from(tmp_path):
    book = Bulletins(tmp_path, "es")
    book.add("chapter", 24)
    preface = Bulletins(tmp_path / "other", "ro")
    preface.add("preface", 4)
    (tmp_path / "videos" / "book.txt").write_text("\n".join(u.text for u in (*preface.said, *book.said)))
    options = (
        "--recordings",
        tmp_path / "videos",
        "--lang",
        "es",
        "--conf",
        write_confs(tmp_path / "conf", spot="--general-words=500"),
    )
    sh(ROOT / "run.sh", "--recipe", "loose_text", "--work", tmp_path, "--max-rounds", 1, *options, timeout=900)
    result = book.score("chapter")
    assert result["harvested"] > 70 and result["wrong"] < 5
    assert (tmp_path / "model" / "model.json").exists() and "Nobody has" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("seed", range(3))
def test_no_judge_learns_from_speech_that_it_will_hear(seed):
    rng = random.Random(seed)
    segments = DataDir([Utterance(f"{r}-p{at}", r, r, 10 * at, 10 * at + 10) for r in "abc" for at in range(7)])
    starts = [(rng.choice("abc"), rng.uniform(0, 66)) for _ in range(200)]
    harvest = DataDir([Utterance(str(at), r, r, start, start + 3) for at, (r, start) in enumerate(starts)])
    for fold, heard in Judges(list(FOLDS)).shares(segments):  # each fold's number stands for its judge
        taught = [example.utterance for example in training_examples(fold, segments, harvest)]
        overlaps = [
            min(u.end, p.end) - max(u.start, p.start) for u in taught for p in heard if u.recording == p.recording
        ]
        assert len(taught) > 40 and max(overlaps) <= 0.3


@pytest.mark.slow
def test_confirming_cuts_where_the_text_is_wrong(tones, compute):
    system = GmmModel(tones.system("tri", compute)[0])
    options = SpotOptions(min_words=1), CutOptions(split_pause=9)
    confirm = Confirmer(tones.dictionary, {"ab": 0.1}, *options, Forms(MfccOptions()), compute)
    segments = tones.test.subset(u for u in tones.test if len(set(u.words)) == 5)

    def kept(edit):
        claims = {
            u.id: Claim([TextWord(word, 0, True, at > 0) for at, word in enumerate(edit(u.words))], [])
            for u in segments
        }
        found = [stretch for stretch in confirm(segments, claims, system) if not stretch.problem]
        return {u.id: [" ".join(s.words) for s in found if s.recording == u.recording] for u in segments}

    assert kept(list) == {u.id: [u.text] for u in segments}
    dropped = kept(lambda words: words[:2] + words[3:])
    replaced = kept(lambda words: [*words[:2], "kale" if words[2] == "bilek" else "bilek", *words[3:]])
    for result in (dropped, replaced):
        assert any(result.values())
        assert all(part in u.text and len(part.split()) <= 2 for u in segments for part in result[u.id])


def test_words_that_two_segments_claim_may_be_left_to_either():
    segments = [Utterance(key, "a", "a", at, at + 1) for at, key in enumerate("xyz")]
    claims = {
        key: Claim([TextWord(word, 0, True, at > 0) for at, word in enumerate(text.split())], [])
        for key, text in zip("xyz", ("nω wáre í bo", "í bo ikωní", "wa adi"), strict=True)
    }
    shared = with_shared_edges(claims, segments)
    assert [(claim.shared_first, claim.shared_last) for claim in shared.values()] == [(0, 2), (2, 0), (0, 0)]

    def edits(claim, said):
        arcs = [
            [Arc(word=1 + number, graph=0.0, acoustic=0.0, tids=(), target=at + 1)] for at, number in enumerate(said)
        ]
        lattice = Lattice([*arcs, [Arc(word=0, graph=0.0, acoustic=0.0, tids=(), target=END)]])
        return sum(map(sum, Hearing.of(lattice, ["<eps>", *"0123"], claim).edits))

    assert edits(shared["x"], [0, 1]) == edits(shared["y"], [2]) == 0
    assert edits(claims["x"], [0, 1]) == edits(claims["y"], [2]) == edits(shared["x"], [0]) == 1


def island(score, words):
    return Island(0, words, score, np.zeros((words, 2), int))


def test_matches_that_decoys_get_too_are_not_believed():
    real = [island(500, 120), island(28, 6), island(24, 6)]
    assert least_credible_score(real, []) == 24
    assert 28 < least_credible_score(real, [(island(30, 7), 1), (island(29, 5), 1)]) <= 500
    assert least_credible_score(real[1:], []) == np.inf
    assert least_credible_score(real, [(island(600, 20), 1)]) == np.inf


def test_a_story_that_comes_round_again_is_no_stock_phrase():
    story = [f"w{number}" for number in range(14)]
    text = Text([word for turn in range(6) for word in (*story, *(f"x{turn}{at}" for at in range(30)))])
    assert len(text.islands(text.encode(story))[0].pairs) == 14


def test_a_claim_takes_missed_words_of_its_line_and_bridges_only_when_told():
    sentences = [["a", "b", "c", "d", "e", "f"], ["g", "h"]]
    heard = [(Utterance("p", "r", "r"), [Word(text, 0, 1, 0.99) for text in ("b", "x", "d", "e")])]
    found = [Island(1, 5, 30, np.array([(0, 1), (2, 3), (3, 4)]))]
    plain, bridged = (Claimer(sentences, confidence)(heard, found)["p"] for confidence in (2, 0.9))
    assert ([each.word for each in plain.words], plain.rivals) == (list("abcdef"), [(2, "x")])
    assert ([each.word for each in bridged.words], bridged.rivals) == (list("abxdef"), [(2, "c")])


def test_letters_of_any_alphabet_get_sounds_that_a_voice_or_a_model_has(tmp_path):
    assert [" ".join(rough_sounds(word)) for word in ("жучок", "şăț", "ჩაი")] == ["zh u ch o k", "sh a ts", "ch a i"]
    assert not any(voice.borrowed for code in ("en", "ru", "sr", "tr") for voice in voices_for(load_language(code)))
    (tmp_path / "wrong.toml").write_text((LANGUAGES / "ru.toml").read_text().replace('voice = "ru"', 'voice = "es"'))
    assert all(voice.borrowed for voice in voices_for(load_language(str(tmp_path / "wrong.toml"))))
    english, turkish = load_language("en"), load_language("tr")
    models = {
        ("ş", "a", "p", "k", "a"): make_dictionary([], turkish)[0],
        ("SH", "AA", "P", "K", "AA"): make_dictionary([], english, english_lexicon([], {}))[0],
    }
    for phones, dictionary in models.items():
        assert sounded_dictionary(dictionary, ["шапка"], load_language("ru")).lexicon["шапка"][0].phones == phones
    bare = Dictionary({UNKNOWN: [Pronunciation(("SPN",))]}, [["a"], ["s"]])
    assert sounded_dictionary(bare, ["şa"], turkish).lexicon["şa"] == [Pronunciation(("s", "a"))]


def test_the_measure_counts_a_missing_edge_word_as_wrong():
    said = {"r": [Word(text, at, at + 1, 1) for at, text in enumerate("abcd")]}
    cases = {"b c": (1.05, 2.95), "b c d": (1, 3), "c": (1, 3), "b d": (1, 4), "a b": (2, 4)}
    harvested = DataDir([Utterance(text, "r", "r", *span, text) for text, span in cases.items()])
    assert [u.text for u in wrong_utterances(said, harvested, 0.1)] == ["c", "b d", "a b"]
    assert "b c d" in [u.text for u in wrong_utterances(said, harvested, 0)]


@pytest.mark.slow
def test_a_recording_that_is_heard_in_parts_is_harvested_from_start_to_end(tmp_path):
    bulletins = Bulletins(tmp_path, "tr")
    bulletins.add("day", 12, story_pause=400)
    conf = write_confs(tmp_path / "conf", spot="--group-minutes=1")
    bulletins.harvest("--conf", conf, "--seed-model", STORED.with_name("format2") / "model")
    assert (tmp_path / "exp" / "heard1" / "log" / "graph2.1.log").exists()
    assert bulletins.score("day")["harvested"] > 80
