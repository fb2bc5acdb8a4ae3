"""Teletext, CEA-608, DVB subtitles and VobSub. Wording that is not English is model-labelled."""

from pathlib import Path

import pytest

from broadcasts import closed_captions, dvb_subtitles, pairs, pop_on, teletext, vobsub
from test_subtitles import blu_ray_subtitles, read, texts, video
from tickerasr.languages.language import load_language
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.decoding import text_cues
from tickerasr.media.subtitles.tracks import subtitle_tracks
from tickerasr.timed.cea608 import channel_cues
from tickerasr.timed.words import Cue

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def cues_in(path, kind):
    info = probe(path)
    track = next(track for track in subtitle_tracks(info) if track.kind == kind)
    return [cue for part in text_cues(track, info, load_language("en")).parts for cue in part.cues]


def shown(cues):
    return [" ".join(cue.lines) for cue in cues]


def test_a_cleared_page_ends_a_cue():
    path = teletext("eng", 0, [(1, b"Good evening."), (3, b""), (12, b"Here is the news."), (14, b"")])
    cues = cues_in(path, "teletext")
    assert shown(cues) == ["Good evening.", "Here is the news."]
    assert [time for cue in cues for time in cue[:2]] == pytest.approx([1, 3, 12, 14], abs=0.1)


def test_a_page_that_is_never_cleared_is_read():
    assert shown(cues_in(teletext("eng", 0, [(1, b"One."), (3, b"Two.")]), "teletext")) == ["One.", "Two."]


@pytest.mark.parametrize(
    ("language", "option", "sent", "right"),
    [
        ("ron", 7, b"Bun} seara, v} salut. ^n ]", "Bună seara, vă salut. În Ă"),
        ("srp", 0, b"Dobro ve`e.", "Добро вече."),
        ("srp", 5, b"Dobro ve`e, ]or}e.", "Dobro veče, Đorđe."),
        ("hrv", 5, b"Me}utim", "Međutim"),
        ("pol", 0, b"[ona {yje", "Żona żyje"),
        ("lit", 3, b"T\\sinys", "Tęsinys"),
        ("rus", 4, b"Dobr&j we~er", "Добрый вечер"),
        ("ukr", 5, b"Ukra&na", "Україна"),
        ("tur", 6, b"K`{ da$", "Kış dağ"),
        ("ell", 7, b"Jakgl]qa", "Καλημέρα"),
        ("deu", 1, b"Gr}~e", "Grüße"),
        ("heb", 5, bytes.fromhex("61656820617872"), "ערב טוב"),
        ("heb", 5, b".mel 125 axr", "ערב 125 לום."),
        ("ara", 7, bytes.fromhex("65476453"), "سلام"),
        ("ara", 7, b"{~S", "سلام"),
    ],
)
def test_national_character_sets_give_the_languages_own_letters(language, option, sent, right):
    assert shown(cues_in(teletext(language, option, [(1, sent), (3, b"")]), "teletext")) == [right]


def test_each_channel_of_closed_captions_is_its_own(cli):
    sent = {
        1: pop_on(pairs("Good evening.")),
        4: pop_on(pairs("Buenas noches."), 2),
        7: pop_on(pairs("Here is the news.")),
    }
    path = closed_captions(sent)
    assert texts(read(cli, path, "--subtitle-track", "CC1")[0]) == ["Good evening.", "Here is the news."]
    (cue,) = cues_in(path, "CC2")
    assert cue.lines == ["Buenas noches."] and cue.start == pytest.approx(4.5, abs=0.1)


def test_xds_data_is_no_caption():
    xds = [(0x01, 0x03), *pairs("Late Show"), (0x0F, 0x1D)]
    path = closed_captions({1: pop_on([*pairs("Good e"), *xds, (0x15, 0x20), *pairs("vening.")], 3)}, field=1)
    assert shown(cues_in(path, "CC3")) == ["Good evening."] and not cues_in(path, "CC1")


def test_captions_that_begin_late_are_found():
    assert shown(cues_in(closed_captions({6: pop_on(pairs("Good evening."))}, start=5), "CC1")) == ["Good evening."]


def decoded(*sent):
    return channel_cues([(at / 10, *pair) for at, pair in enumerate(pair for part in sent for pair in part)], False)


def test_closed_captions_follow_their_editing_codes():
    backspace, text_mode, roll_up, carriage_return, clear = ([(0x14, code)] for code in (0x21, 0x2A, 0x25, 0x2D, 0x2C))
    accented = [*pairs("E"), (0x12, 0x21), (0x12, 0x21), *pairs("l ni~o"), (0x11, 0x2E), *pairs("caf\\x"), *backspace]
    assert shown(decoded(pop_on(accented), text_mode, pairs("Tonight at nine"))) == ["Él niño café"]
    rolled = decoded(roll_up, pairs("ONE"), carriage_return * 2, pairs("TWO"), [(0x11, 0x37)], clear)
    assert rolled == [Cue(0.1, 0.3, ["ONE"]), Cue(0.5, 0.8, ["TWO♪"])]


@pytest.fixture
def two_languages():
    return [
        blu_ray_subtitles(Path(f"{at}.sup"), [text])
        for at, text in enumerate(["Guten Abend zusammen", "Good evening to you all"])
    ]


def test_each_language_of_vobsub_is_a_track(cli, two_languages):
    vobsub(dict(zip(("de", "en"), two_languages, strict=True)))
    stories, said = read(cli, video(Path("x.mkv")))
    assert texts(stories) == ["Good evening to you all"] and "x.idx, de" in said


@pytest.mark.slow
def test_each_language_of_a_dvb_stream_is_a_track(cli, two_languages):
    path = dvb_subtitles(dict(zip(("deu", "eng"), two_languages, strict=True)))
    assert texts(read(cli, path)[0]) == ["Good evening to you all"]
    assert texts(read(cli, path, "--subtitle-track", "de")[0]) == ["Guten Abend zusammen"]
