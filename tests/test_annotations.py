"""Reading ELAN files and TextGrids: which tiers hold the speech, its times, and the transcribers' marks."""

import json
import random
import shutil

import numpy as np
import pytest

from helpers import INPUTS, ROOT, say_into, sh
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.line_ups import line_ups
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.media.subtitles.choosing import read_subtitles_of
from tickerasr.media.subtitles.sidecars import sidecars
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.timed.annotations.marks import Conventions
from timed_samples import eaf, textgrid

RAIN = ["mvua ilinyesha usiku", "mto umejaa maji"]
GREETINGS = ["habari za asubuhi", "ninakwenda sokoni leo", "tutaonana kesho jioni"]
RIGHT = {
    "translation-by-language-name.eaf quy": ["Paqarin mayuman risunchik.", "Mamay papata yanun."],
    "translation-textgrid.TextGrid sw": ["Kesho tutakwenda sokoni.", "Mama yangu anapika wali."],
    "speaker-tier.TextGrid sw": GREETINGS,
    "title-tier.eaf sw": ["Mvua ilinyesha.", "Mto ulijaa.", "Tulikimbia.", "Tulipanda mlima.", "Tukalala."],
    "partial-translation.eaf sw": ["Mvua ilinyesha usiku.", "Mto umejaa maji.", "Hatuwezi kuvuka leo."],
    "translator-participant.eaf sw": GREETINGS,
    "code-tier.eaf sw": ["njoo hapa mwanangu", "kula chakula chako"],
    "speaker-initials.eaf sw": ["Habari za asubuhi.", "Nzuri sana, karibu ndani."],
    "flex-code.eaf gn": ["Che aha ñemuhápe.", "Che sy ojapo chipa."],
    "child-doubled.eaf sw": RAIN,
    "unaligned-slots.eaf sw": RAIN,
    "unaligned-slots-inorder.eaf sw": ["watoto wote wanacheza nje", "mto umejaa maji"],
    "repeats-pauses.TextGrid sw": [*3 * ["maji ya moto"], "chai ya maziwa"],
    "overlap-brackets.eaf sw": ["tulifika sokoni mapema sana", "ndiyo kweli"],
    "sp-word.TextGrid en": ["the", "silent", "pause", "in", "silence", "sounding", "odd"],
    "trigraphs.TextGrid es": ["mañana está", "haŋ a ɔ", "%wow"],
    "tone-wordlist.TextGrid cta": ["kna1", "kta24", "yka4"],
}
SWAHILI = load_language("sw")


def clip_in(folder, name="clip"):
    write_wav(folder / f"{name}.wav", [np.random.default_rng(0).normal(0, 50, 20 * RATE)])
    return folder / f"{name}.wav"


def stories_of(folder, name, lang="sw"):
    shutil.copyfile(INPUTS / name, (folder / "clip").with_suffix((INPUTS / name).suffix))
    return read_subtitles_of(clip_in(folder), load_language(lang), None).stories


def entries_of(folder, content, suffix=".eaf", lang="sw"):
    (folder / f"x{suffix}").write_text(content)
    return read_transcription(folder / f"x{suffix}", load_language(lang)).entries


@pytest.mark.parametrize("case", RIGHT)
def test_only_the_speech_is_taken(tmp_path, case):
    assert [story.text for story in stories_of(tmp_path, *case.split())] == RIGHT[case]


def test_speakers_and_translations_go_with_their_annotations(tmp_path):
    assert [story.speaker for story in stories_of(tmp_path, "speaker-tier.TextGrid")] == ["Juma", "Asha", "Juma"]
    (tmp_path / "clip.TextGrid").unlink()
    assert [story.speaker for story in stories_of(tmp_path, "speaker-initials.eaf")] == ["AK", "MB"]
    first, second, _ = stories_of(tmp_path, "partial-translation.eaf")
    assert first.translations == (("A-fr", "Il a plu cette nuit."),) and not second.translations


def test_each_recording_has_its_own_origin(cli, tmp_path):
    shutil.copyfile(INPUTS / "origin.eaf", tmp_path / "clip.eaf")
    shown = cli("read", clip_in(tmp_path), "--lang", "sw", "--kind", "subtitles", "--format", "srt").stdout
    assert "00:00:01,000 --> 00:00:03,500" in shown
    assert read_transcription(tmp_path / "clip.eaf", SWAHILI, "camera.mp4", False).entries[0].span == (10, 12.5)


@pytest.mark.parametrize(
    ("name", "starts"),
    [
        ("unaligned-slots.eaf", [1, 1.833, 2.667, 4, 4.833, 5.667]),
        ("unaligned-slots-inorder.eaf", [1, 1.625, 2.25, 2.875, 4, 4.833, 5.667]),
    ],
)
def test_slots_with_no_time_share_it_out(tmp_path, monkeypatch, name, starts):
    monkeypatch.setenv("TICKERASR_TIER", "*-words")
    assert [story.start for story in stories_of(tmp_path, name)] == starts


def test_tier_overrides_and_may_be_repeated(cli, tmp_path):
    shutil.copyfile(INPUTS / "translation-textgrid.TextGrid", tmp_path / "clip.TextGrid")
    command = "read", clip_in(tmp_path), "--lang", "sw", "--kind", "subtitles"
    assert cli(*command, "--tier", "Fran*").stdout.startswith("Demain nous irons")
    assert len(cli(*command, "--tier", "Fran*", "--tier", "Kiswahili").stdout.splitlines()) == 4
    assert "'Français', 'Kiswahili') matches --tier tx" in cli(*command, "--tier", "tx").stderr


def test_a_file_with_only_a_translation_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(TickerAsrError, match=r"x\.eaf: none of its tiers \('translation'\).*--tier"):
        entries_of(tmp_path, eaf(('TIER_ID="translation"', [(1, 3, "It rained.")])))


def test_a_translation_is_known_by_its_words_whatever_the_order(tmp_path):
    english = [(1, 3, "It rained in the night, and we were at home."), (4, 6, "The river is full of water.")]
    own = [(1, 3, RAIN[0]), (4, 6, RAIN[1])]
    for tiers in ({"one": english, "two": own}, {"one": own, "two": english}):
        assert [entry.text for entry in entries_of(tmp_path, textgrid(**tiers), ".TextGrid")] == RAIN


def test_notes_codes_and_metadata_of_toolbox_stay_out(tmp_path):
    toolbox = eaf(
        ('TIER_ID="ref@A" LINGUISTIC_TYPE_REF="ref"', [(1, 3, "story.001"), (4, 6, "story.002")]),
        ('TIER_ID="fe@A" LINGUISTIC_TYPE_REF="t" PARENT_REF="ref@A"', [(1, "rain"), (2, "river")]),
        ('TIER_ID="t@A" LINGUISTIC_TYPE_REF="f" PARENT_REF="ref@A"', [(1, RAIN[0]), (2, RAIN[1])]),
        ('TIER_ID="isnref" LINGUISTIC_TYPE_REF="f" PARENT_REF="t@A"', [(5, "bridging new")]),
        ('TIER_ID="ref@X" LINGUISTIC_TYPE_REF="ref"', [(0, 1, "story")]),
        ('TIER_ID="place@X" LINGUISTIC_TYPE_REF="place" PARENT_REF="ref@X"', [(8, "Jos town")]),
    )
    assert [entry.text for entry in entries_of(tmp_path, toolbox)] == RAIN


def test_a_drafts_words_give_way_to_what_people_wrote(tmp_path):
    tiers = {
        "words": [(1, 2, "mvua"), (2, 3, "ilinyeshe"), (4, 6, "mtu")],
        "confidence": [(1, 2, "0.90"), (2, 3, "0.40"), (4, 6, "0.30")],
        "ABI": [(1, 3, "mvua ilinyesha")],
        "KOU": [(4, 6, "mto")],
    }
    found = entries_of(tmp_path, textgrid(**tiers), ".TextGrid")
    assert [(entry.speaker, entry.text) for entry in found] == [("ABI", "mvua ilinyesha"), ("KOU", "mto")]


def test_where_nothing_else_tells_the_sound_decides(cli, tmp_path):
    news = made_up_news(load_language("tr"), 1)
    said, unsaid = ([" ".join(next(news).split()[:6]) for _ in range(12)] for _ in range(2))
    parts = [read_audio(say_into(tmp_path / "part.wav", text.replace(".", ""), pause=0.1)) for text in said]
    write_wav(tmp_path / "talk.wav", parts)
    edges = np.cumsum([0, *map(len, parts)]) / RATE
    right, wrong = (list(zip(edges, edges[1:], texts, strict=False)) for texts in (said, unsaid))
    for tiers in ({"one": wrong, "two": right}, {"one": right, "two": wrong}):
        (tmp_path / "talk.TextGrid").write_text(textgrid(**tiers))
        done = cli("read", tmp_path / "talk.wav", "--lang", "tr", "--kind", "subtitles")
        assert done.stdout.splitlines() == said and "fits the sound" in done.stderr
    assert (
        "--tier chooses" in cli("train-lm", tmp_path / "talk.TextGrid", "--lang", "tr", "--out", tmp_path / "lm").stderr
    )


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("a (inaudible) b [???] c ( ) d", "a <unk> b <unk> c <unk> d"),
        ("(labda) ni [anacheka] yeye (laughs) (.) &=coughs", "labda ni yeye"),
        ("<<fp>ee> <kwa kweli> <<ui>> sawa@s:eng", "ee kwa kweli <unk> sawa"),
        ("m[t]u mmoja=tu", "mtu mmojatu"),
        ("pause", ""),
    ],
)
def test_transcribers_marks(written, said):
    assert Conventions().said(written, is_overlapped=False) == said


def test_a_hyphen_that_is_a_letter_is_no_boundary():
    assert Conventions.of(["mag-aral"], False, "").said("mag-aral", False) == "magaral"
    assert Conventions.of(["mag-aral"], False, "a-").said("mag-aral", False) == "mag-aral"


def test_a_file_is_found_by_saymores_name_and_by_its_link(tmp_path):
    text = (INPUTS / "origin.eaf").read_text()
    for folder in ("audio", "annotations"):
        (tmp_path / folder).mkdir()
    clip, zoom, far, other = (clip_in(tmp_path / "audio", name) for name in ("clip", "ZOOM0012", "far", "other"))
    files = {
        clip: ("audio/clip.wav.annotations.eaf", text),
        zoom: ("audio/story.eaf", text.replace("clip.wav", "ZOOM0012.wav")),
        far: ("annotations/tale.eaf", text.replace("./clip.wav", "../audio/far.wav")),
        other: ("audio/other.eaf", text),  # copied as a template, with its link
    }
    for name, content in files.values():
        (tmp_path / name).write_text(content)
    for recording, (name, _) in files.items():
        assert [each.path for each in sidecars(recording)] == [tmp_path / name]


def test_two_files_give_each_stretch_once(tmp_path):
    (tmp_path / "clip.eaf").write_text(eaf(('TIER_ID="tx"', [(1, 3, RAIN[0])])))
    (tmp_path / "clip.TextGrid").write_text(textgrid(text=[(1, 3, "mvua usiku"), (4, 6, RAIN[1])]))
    assert [story.text for story in read_subtitles_of(clip_in(tmp_path), SWAHILI, None).stories] == RAIN


def test_a_run_gets_each_speakers_words_apart_and_no_marks(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    expected = {
        "marks.eaf": ["tulinunua <unk> sokoni jana", "alisema buenos días kisha akaondoka"],
        "saymore-ignore.eaf": RAIN,
        "morphemes.eaf": ["watoto wanacheza nje", "nilikuonaga jana"],
        "two-speakers-words.TextGrid": [RAIN[0], "ndiyo kweli", "kucha", "kabisa"],
    }
    for name in expected:
        clip_in(folder, shutil.copyfile(INPUTS / name, folder / name).stem)
    (folder / "lost.eaf").write_text(eaf(('TIER_ID="tx"', [(1, 3, "a")])))
    done = sh(ROOT / "run.sh", "--videos", folder, "--lang", "sw", "--work", tmp_path / "w", "--stop-stage", 3)
    spoken = DataDir.read(tmp_path / "w" / "data" / "spoken").by_recording()
    assert {name: [u.text for u in own] for name, own in spoken.items()} == {
        name.partition(".")[0].replace("-", "_"): texts for name, texts in expected.items()
    }
    assert "- 6× (wa-toto)" in done.stderr and "no recording was found for" in done.stderr
    assert "the speech was taken from 'Transcription'" in done.stderr


def test_a_folder_is_exported_as_it_is(cli, tmp_path):
    text = (INPUTS / "partial-translation.eaf").read_text().replace('TIER_ID="A" ', 'TIER_ID="A" ANNOTATOR="Asha J" ')
    (tmp_path / "in").mkdir()
    clip_in(tmp_path / "in").with_suffix(".eaf").write_text(text.replace('PARTICIPANT="A"', 'PARTICIPANT="Mzee Ali"'))
    cli("export", tmp_path / "in", "--format", "nemo", "--out", tmp_path / "out")
    rows = list(map(json.loads, (tmp_path / "out" / "train_manifest.json").read_text().splitlines()))
    assert [row["translation"] for row in rows] == ["Il a plu cette nuit.", "", ""]
    assert (rows[0]["text"], rows[0]["shown_text"], rows[0]["speaker"]) == (
        RAIN[0],
        "Mvua ilinyesha usiku.",
        "Mzee Ali",
    )
    card = (tmp_path / "out" / "README.md").read_text()
    assert "by Asha J" in card and "Nobody has checked" not in card


def test_a_damaged_file_is_read_or_refused(tmp_path):
    rng = random.Random(0)
    outcomes = set()
    for source in sorted((*INPUTS.glob("*.eaf"), *INPUTS.glob("*.TextGrid"))):
        lines = source.read_text().splitlines()
        for _ in range(8):
            kept = [line for line in lines for _ in range(rng.choices((0, 1, 2), (1, 30, 1))[0])]
            (tmp_path / source.name).write_text("\n".join(kept))
            try:
                outcomes.add(bool(read_document(tmp_path / source.name, SWAHILI)))
            except TickerAsrError as error:
                outcomes.add(source.name in str(error) and "refused")
    assert outcomes >= {True, "refused"}


def test_a_text_that_is_far_too_short_for_its_sound_is_lined_up_with_other_short_ones():
    right = [Utterance(f"u{at}", "s", "r", 0, 1 + at / 8, text="ma " * (1 + at)) for at in range(64)]
    wrong = Utterance("wrong", "s", "r", 0, 9, text="ari")
    shorter, longer = line_ups([*right, wrong])
    assert wrong in shorter and longer == right[-len(longer) :]
