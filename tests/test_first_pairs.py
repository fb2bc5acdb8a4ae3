"""First pairs from folders of awkward shapes: short clips, and a very long recording."""

from dataclasses import replace

import numpy as np

from helpers import ROOT, sh
from tickerasr.files import write_json
from tickerasr.harvest.by_times import pair_by_times
from tickerasr.harvest.clips import clips_in, first_pairs, whole_islands
from tickerasr.harvest.confirming import Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.growth import needs_first_pairs
from tickerasr.harvest.loose import Line, write_loose, write_showings
from tickerasr.harvest.outcome import Outcome
from tickerasr.harvest.placing import passages_of
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.synthetic import dtw
from tickerasr.timed.spans import Span

SENTENCE = ["bugün", "hava", "çok", "güzel", "olacak"]


def loose_folder(folder, clips, pool=()):
    """`clips` has each one's seconds and words. Those in the `pool` share one document."""
    segments = [Utterance(f"{name}-p1", name, name, 0.1, seconds) for name, (seconds, _) in clips.items()]
    data = DataDir(segments, {name: str(folder / f"{name}.wav") for name in clips})
    texts = {name: [words] for name, (_, words) in clips.items()}
    write_loose(data, texts, {name: [pool[0] if name in pool else name] for name in clips}, folder)
    return data


def test_clips_are_taken_whole_unless_their_text_cannot_be_just_what_is_said(tmp_path):
    usual = {f"c{at:02d}": (2 + at / 100, [*SENTENCE, str(at)]) for at in range(40)}
    odd = {"long": (25, SENTENCE * 11), "title": (2, SENTENCE[:1]), "essay": (2, SENTENCE * 4)}
    shared = dict.fromkeys(("chapter1", "chapter2", "crawl"), (2, SENTENCE))
    data = loose_folder(tmp_path, usual | odd | shared, pool=("chapter1", "chapter2"))
    write_showings("crawl", [Line(SENTENCE, [Span(0, 2)])], tmp_path)
    clips = first_pairs(list(clips_in(data, tmp_path).values()))
    assert [clip.recording for clip in clips] == list(usual)
    assert (clips[0].start, clips[0].end, clips[0].words) == (0.1, 2, [*SENTENCE, "0"])
    assert clips_in(data.subset(data.utterances[:10]), tmp_path) == {}


def test_a_clip_is_matched_if_most_of_its_own_sentence_is_heard():
    [island] = whole_islands(["ve", "bugün", "hava", "güzel"], SENTENCE)
    assert (island.start, island.end, island.pairs.tolist()) == (0, 5, [[1, 0], [2, 1], [3, 3]])
    assert whole_islands(["yarın", "hava", "çok", "soğuk"], SENTENCE) == whole_islands([], SENTENCE) == []


def test_a_short_sentence_counts_as_spoken_only_among_many_clips():
    segment = Utterance("c-p1", "c", "c", 0, 2)
    found = [Stretch("c", Span(0.1, 1.9), 0, SENTENCE, 0.99, "", segment.id)]
    outcome = Outcome("c", [segment], [Line(SENTENCE, [])], found, CutOptions(), 0.7)
    assert not outcome.kept() and [each.words for each in replace(outcome, is_clip=True).kept()] == [SENTENCE]


def test_enough_clips_need_no_search_of_the_sound(tmp_path):
    data = loose_folder(tmp_path / "loose", {f"c{at:02d}": (2, [*SENTENCE, str(at)]) for at in range(40)})
    for name in data.recordings:
        (tmp_path / "loose" / f"{name}.wav").touch()
    sh(ROOT / "steps" / "place_text.py", "--lang", "tr", "loose", "paired", cwd=tmp_path)
    assert len(DataDir.read(tmp_path / "paired")) == 40


def test_a_segment_is_paired_with_the_words_that_subtitles_show_during_it_and_not_with_a_crawls(tmp_path):
    segments = [Utterance(f"tale-p{at}", "tale", "tale", 3.0 * at, 3.0 * at + 2.5) for at in range(4)]
    others = ["yarın", "sabah", "yağmur", "yağacak", "diyorlar"]
    texts = {"tale@subtitles": [Line(SENTENCE + others, [Span(0, 5.5)])], "tale": [Line(others, [Span(6, 8.5)])]}
    sentences = {name: [line.words for line in lines] for name, lines in texts.items()}
    write_loose(DataDir(segments, {"tale": "tale.wav"}), sentences, {"tale": list(texts)}, tmp_path / "loose")
    for name, lines in texts.items():
        write_showings(name, lines, tmp_path / "loose")
    pair_by_times(tmp_path / "loose", tmp_path / "timed")
    assert [(u.start, u.words) for u in DataDir.read(tmp_path / "timed")] == [(0, SENTENCE), (3, others[1:])]


def test_a_long_recordings_frames_keep_their_times_across_its_parts(tmp_path, monkeypatch):
    sound = np.random.default_rng(0).normal(0, 30, 50 * RATE)
    sound[41 * RATE : 42 * RATE] += 9000 * np.sin(np.arange(RATE) * 0.2)
    write_wav(tmp_path / "day.wav", [sound])
    whole = dtw.RecordingFrames(tmp_path / "day.wav")
    monkeypatch.setattr(dtw, "_PART_SECONDS", 20)
    in_parts = dtw.RecordingFrames(tmp_path / "day.wav")
    for frames in (whole.between(900, 2400), in_parts.between(900, 2400)):
        assert len(frames) == 1500 and abs(frames[:, 10].argmax() + 900 - 41 / dtw.FRAME_SHIFT) <= 2
    assert len(in_parts.between(2400, 9999)) in (99, 100) and not len(in_parts.between(9000, 9999))


def test_judges_keep_the_first_pairs_until_they_match_more_than_those(tmp_path):
    DataDir([Utterance("a-1", "a", "a", 0, 120, "x")]).write(tmp_path / "paired")
    for minutes, is_needed in ((1.5, True), (2.5, False)):
        write_json(tmp_path / "matched" / "result.json", {"minutes": minutes})
        assert needs_first_pairs(tmp_path / "matched", tmp_path / "paired") == is_needed
        assert not needs_first_pairs(tmp_path / "matched", tmp_path / "no pairs")


def test_the_short_stories_of_a_crawl_are_tried_singly_and_together():
    lines = [Line([f"{name}{at}" for at in range(6)], [Span(5 * n, 5 * n + 3)]) for n, name in enumerate("abc")]
    passages = passages_of(lines)
    assert [passage.words for passage in passages] == [*(line.words for line in lines), lines[0].words + lines[1].words]
    assert passages[-1].showings == [Span(0, 8)]


def test_a_crawl_is_paired_by_its_times_only_if_placed_pairs_show_it_in_step(tmp_path):
    segments = [Utterance(f"a-p{n}", "a", "a", 10 * n, 10 * n + 6) for n in range(8)]
    lines = [Line([f"w{n}{at}" for at in range(4)], [Span(10 * n + 21, 10 * n + 25)]) for n in range(8)]
    write_loose(DataDir(segments, {"a": "a.wav"}), {"a": [line.words for line in lines]}, {"a": ["a"]}, tmp_path / "in")
    write_showings("a", lines, tmp_path / "in")
    said = [" ".join(line.words) for line in lines]
    for name, texts, wanted in (("in_step", said[:6], said), ("shuffled", said[::-1], [])):
        DataDir([replace(u, text=text) for u, text in zip(segments, texts, strict=False)]).write(tmp_path / name)
        pair_by_times(tmp_path / "in", tmp_path / f"{name}_out", tmp_path / name)
        assert [u.text for u in DataDir.read_if_any(tmp_path / f"{name}_out")] == wanted
