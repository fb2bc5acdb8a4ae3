"""Sound files among a user's recordings, and recordings with no text."""

import subprocess

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import ROOT, say_into, sh
from tickerasr.files import write_lines
from tickerasr.harvest.spoken_text import normalise_stories
from tickerasr.harvest.stories import ticker_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.sentences import in_sentences
from tickerasr.timed.stories import shown_together
from tickerasr.timed.words import Cue, Word, srt_lines
from tickerasr.work import step

TEXT = "yarın hava çok güzel olacak"
PICTURE = "-f", "lavfi", "-i", "color=s=64x48:r=2:d=2"
COVER = "-f", "lavfi", "-i", "color=s=64x48:r=1:d=1", "-map", "0", "-map", "1", "-c:v", "png"


@pytest.fixture(scope="module")
def speech(tmp_path_factory):
    return say_into(tmp_path_factory.mktemp("speech") / "speech.wav", TEXT)


def ffmpeg(*arguments):
    arguments[-1].parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *arguments], check=True, timeout=99)


def subtitle(path):
    write_lines(path, srt_lines([Cue(0.5, 2.5, [TEXT])]))


def stages(first, last, work):
    options = (
        "--videos",
        "in",
        "--lang",
        "tr",
        "--work",
        ".",
        "--stage",
        first,
        "--stop-stage",
        last,
        "--verbose",
        "true",
    )
    return sh(ROOT / "run.sh", *options, "--nj", 1, cwd=work, check=False).stderr


def prepare(work):
    normalise_stories(work / "data" / "read", load_language("tr"), work / "data" / "spoken")
    options = "--lang", "tr", "--nj", 1, "--untranscribed", "untranscribed", "--text-dir", "exp/text"
    return sh(ROOT / "steps" / "segment_speech.py", *options, "data/spoken", "audio", "loose", cwd=work).stderr


@pytest.mark.slow
def test_sound_files_are_read_and_those_with_no_text_are_kept_apart(speech, tmp_path):
    folder = tmp_path / "in"
    ffmpeg("-i", speech, *COVER, folder / "cover.mp3")
    for name in ("radio.opus", "stream.webm", "bare.m4a", "nude.flac"):
        ffmpeg("-i", speech, folder / name)
    for name in ("cover.srt", "radio.tr.srt", "stream.srt", "corrupt.srt"):
        subtitle(folder / name)
    (folder / "corrupt.mp3").write_text("no sound")
    write_wav(folder / "silent.wav", [np.zeros(RATE)])

    said = stages(1, 2, tmp_path)
    assert (tmp_path / "exp" / "strips" / "sound-only").exists() and not (
        tmp_path / "exp" / "text" / "captions"
    ).exists()
    assert said.count("warning") == 1 and "corrupt.mp3: cannot be decoded" in said and "no ticker" not in said
    assert said.count("untranscribed") == 1 and "3 recordings count as untranscribed speech" in said
    assert "silent.wav: it has no speech" in prepare(tmp_path)
    assert DataDir.read(tmp_path / "loose").recordings.keys() == {"cover", "radio", "stream"}
    assert (tmp_path / "loose" / "texts" / "cover@subtitles.txt").read_text() == TEXT + "\n"
    untranscribed = DataDir.read(tmp_path / "untranscribed")
    assert untranscribed.recordings == {name: f"{tmp_path}/audio/{name}/sound.wav" for name in ("bare", "nude")}
    assert (tmp_path / "untranscribed" / "segments").exists() and not (tmp_path / "untranscribed" / "text").exists()


@pytest.mark.slow
def test_a_video_with_no_text_is_untranscribed_until_it_gets_some(speech, tmp_path):
    ffmpeg("-i", speech, *PICTURE, tmp_path / "in" / "plain.mkv")
    ffmpeg("-i", speech, tmp_path / "in" / "radio.wav")
    subtitle(tmp_path / "in" / "radio.srt")
    said = stages(1, 2, tmp_path)
    assert "plain.mkv: no ticker, captions or subtitles could be read, so it counts as untranscribed" in said
    assert "skipping" not in said and (tmp_path / "exp" / "text" / "captions" / "plain").exists()
    prepare(tmp_path)
    assert DataDir.read(tmp_path / "untranscribed").recordings.keys() == {"plain"}

    subtitle(tmp_path / "in" / "plain.srt")
    assert "untranscribed" not in stages(1, 2, tmp_path) + prepare(tmp_path)
    assert DataDir.read(tmp_path / "loose").recordings.keys() == {"plain", "radio"}
    assert not (tmp_path / "untranscribed" / "utt2spk").exists()


def test_sound_with_no_text_at_all_is_refused(speech, tmp_path):
    ffmpeg("-i", speech, tmp_path / "in" / "radio.mp3")
    said = stages(1, 2, tmp_path)
    assert "No recording has any text" in said and "NAME.srt" in said and not (tmp_path / "data" / "read").exists()


def test_a_recording_in_several_files_is_taken_once(speech, tmp_path):
    ffmpeg("-i", speech, *PICTURE, tmp_path / "film.mkv")
    ffmpeg(*PICTURE, tmp_path / "mute.mkv")
    for name in ("film.mp3", "film.wav", "radio.mp3", "radio.wav", "mute.m4a", "own.mp3", "own.wav", "bad.mp3"):
        ffmpeg("-i", speech, tmp_path / name)
    (tmp_path / "bad.wav").write_text("no sound")
    for name in ("film", "radio", "mute", "own.mp3", "own.wav", "bad"):
        subtitle(tmp_path / f"{name}.srt")
    paths, copies = recordings_in(tmp_path)
    assert [path.name for path in copies] == ["film.mp3", "film.wav", "radio.mp3"]
    assert paths.keys() == {"film", "radio", "mute", "mute.m4a", "own.mp3", "own.wav", "bad.mp3", "bad.wav"}


def test_sound_files_change_no_videos_id(tmp_path):
    videos = [tmp_path / name for name in ("tv/a/news.mp4", "tv/b/news.mp4", "tv/day 1.mkv", "tv/talk.ts")]
    sounds = [tmp_path / name for name in ("radio/talk.mp3", "radio/Day_1.wav", "radio/a_news.mp4.wav")]
    for path in videos + sounds:
        write_lines(path, [])
    paths = recordings_in(tmp_path).paths
    assert file_ids(videos, prefixes=True).items() <= paths.items()
    assert len({name.casefold() for name in paths}) == len(videos + sounds)


def test_subtitles_with_no_punctuation_keep_every_word_and_every_repeat():
    refrain = "wa ámitúungá obia itsωώ s éléngé"
    timed = [(refrain, 10 * at) for at in range(3)] + [(refrain, 40 + 3 * at) for at in range(14)]
    cues = [shown_together([Word(w, 0, 0, 1) for w in text.split()], at, at + 3, "subtitles") for text, at in timed]
    stories = [Utterance(f"a-{at}", "a", "a", s.start, s.end, s.text) for at, s in enumerate(in_sentences(cues))]
    lines = ticker_lines(stories, {}, "subtitles")
    assert [len(line.words) for line in lines] == [6, 6, 6, 36, 36, 12]
    assert [line.showings for line in lines] == [[(story.start, story.end)] for story in stories]
    assert [len(line.showings) for line in ticker_lines(stories, {}, "captions")] == [3, 2, 1]


def test_a_file_that_may_not_be_read_has_a_digest_all_the_same(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied", str(path))

    (tmp_path / "x.mp3").write_text("sound")
    readable = step.digest(tmp_path / "x.mp3")
    monkeypatch.setattr(step, "sha256", refuse)
    assert step.digest(tmp_path / "x.mp3") != readable
