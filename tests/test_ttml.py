"""TTML shows what its standard says, and a time code starts with the programme in every format that has one."""

import wave

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import load_language
from tickerasr.media.subtitles.choosing import read_subtitles_of
from tickerasr.timed.reader import read_timed
from timed_samples import read_subtitles, stl, ttml, write_sample

FILM = 'ttp:timeBase="smpte" ttp:frameRate="24" ttp:frameRateMultiplier="1000 1001" ttp:dropMode="nonDrop"'
NTSC = 'ttp:timeBase="smpte" ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001" ttp:dropMode="dropNTSC"'
LABELS = 'ttp:timeBase="smpte" ttp:frameRate="25" ttp:markerMode="discontinuous"'
DAY = 24 * 3600


def paragraphs(*times):
    return "".join(
        f'<p begin="{begin}:00" end="{end}:00">Good evening {at}</p>' for at, (begin, end) in enumerate(times)
    )


def starting_at(start, document):
    metadata = f"<ebuttm:documentStartOfProgramme>{start}:00</ebuttm:documentStartOfProgramme>"
    head = f"<head><metadata><ebuttm:documentMetadata>{metadata}</ebuttm:documentMetadata></metadata></head>"
    return document.replace("<body>", f"{head}<body>")


def scc(*times):
    caption = "9420 9470 c7ef ef64 20e5 76e5 6ee9 6e67 {:02x}80"
    lines = (f"{load}\t{caption.format(0x31 + at)}\n\n{show}\t942f\n\n" for at, (load, show) in enumerate(times))
    return "Scenarist_SCC V1.0\n\n" + "".join(lines)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            '<p><span begin="1s" end="3s">First line.</span><span begin="50s" end="53s">Second line.</span></p>',
            [(1, 3, "First line."), (50, 53, "Second line.")],
        ),
        ('<p begin="1s" end="3s">shown <span tts:display="none">hidden words</span></p>', [(1, 3, "shown")]),
        ('<p end="5s"><ttm:agent>x</ttm:agent><ttm:title>title</ttm:title>ok then</p>', [(0, 5, "ok then")]),
        ('<p end="5s" tts:visibility="hidden">no <span tts:visibility="visible">yes</span></p>', [(0, 5, "yes")]),
        ('<p end="5s" tts:display="none">no <span tts:display="auto">no</span></p>', []),
        ('<p end="9s" tts:display="none"><set begin="4s" dur="2s" tts:display="auto"/>late</p>', [(4, 6, "late")]),
        ('<div end="5s"><p begin="3s" end="9s">cut</p><p begin="6s" end="9s">never</p></div>', [(3, 5, "cut")]),
        ('<p end="2s" tts:display="inlineBlock">yes<span tts:display="None">no</span></p>', [(0, 2, "yes")]),
        ('<div begin="10s"><p begin="1s" end="2s">within</p></div>', [(11, 12, "within")]),
        ('<p timeContainer="seq">never<span dur="2s">a</span><span dur="2s">b</span></p>', [(0, 2, "a"), (2, 4, "b")]),
        (
            '<div timeContainer="seq"><div begin="5s"><p dur="2s">a</p></div><div><p dur="3s">b</p></div></div>',
            [(5, 7, "a"), (7, 10, "b")],
        ),
        ('<div xmlns:x="urn:other"><x:p end="2s">no</x:p><p end="2s">yes</p></div>', [(0, 2, "yes")]),
        ('<p begin="1s" end="4s">We <span begin="0.3s">be</span><span begin="2s">gin</span></p>', [(1, 4, "We begin")]),
        ('<p><span begin="1s" end="1.4s">by</span><span begin="1.4s" end="2s">word</span></p>', [(1, 2, "by word")]),
        ('<p begin="0:01,5" end="00:00:02:500" region="no" style="no">so <i>it</i> is</p>', [(1.5, 2.5, "so it is")]),
    ],
)  # fmt: skip
def test_only_what_is_shown_is_read_and_at_its_times(tmp_path, capsys, caplog, body, expected):
    cues = read_subtitles(write_sample(tmp_path / "x.ttml", ttml(body)))
    assert [(cue.start, cue.end, " ".join(cue.lines)) for cue in cues] == expected
    assert not capsys.readouterr().err and not caplog.records


def test_styles_and_regions_hide_text_in_the_oldest_namespace_too(tmp_path):
    head = (
        '<head><styling><style id="off" tts:display="none"/><style id="quiet" style="off"/></styling>'
        '<layout><region id="late" begin="3s" end="5s"/></layout></head>'
    )
    body = '<body><div><p end="9s" style="quiet">no</p><p end="9s" region="late">yes</p></div></body>'
    path = write_sample(tmp_path / "x.dfxp", f'<tt xmlns="http://www.w3.org/2006/04/ttaf1">{head}{body}</tt>')
    assert [tuple(cue) for cue in read_subtitles(path)] == [(3, 5, ["yes"])]


def test_each_language_is_a_part(tmp_path):
    body = '<div xml:lang="de"><p end="2s">Guten Abend</p></div><div xml:lang="en"><p end="2s">Good evening</p></div>'
    parts = read_timed(write_sample(tmp_path / "x.ttml", ttml(body))).parts
    assert [(tag, cues[0].lines) for cues, tag in parts] == [("de", ["Guten Abend"]), ("en", ["Good evening"])]


@pytest.mark.parametrize(
    ("body", "message"),
    [('<p begin="soon">a</p>', "'soon' is not a time"), ('<div smpte:backgroundImage="a.png"/>', "are pictures")],
)
def test_what_cannot_be_read_is_named(tmp_path, body, message):
    with pytest.raises(TickerAsrError, match=message):
        read_subtitles(write_sample(tmp_path / "x.ttml", ttml(body)))


TEN = paragraphs(("10:00:01", "10:00:03"), ("10:00:04", "10:00:06"))
NIGHT = [("23:59:51", "23:59:53"), ("23:59:59", "00:00:01"), ("00:00:02", "00:00:04")]
NIGHT_STL = [(DAY - 9, DAY - 7, b"Good evening"), (DAY - 1, 1, b"It is late"), (2, 4, b"Happy new year")]
TIME_CODES = {
    "ndf.ttml": (ttml(TEN, FILM), [1, 4]),
    "drop.ttml": (ttml(TEN, NTSC), [1, 4]),
    "start.ttml": (starting_at("10:02:00", ttml(TEN.replace("10:00:", "10:02:"), LABELS)), [1, 4]),
    "labels.ttml": (ttml(f'<div begin="10:00:00:00">{TEN}</div>', LABELS), [1, 4]),
    "night.ttml": (starting_at("23:59:50", ttml(paragraphs(*NIGHT), LABELS)), [1, 9, 12]),
    "night.stl": (stl(*NIGHT_STL, start=b"23595000"), [1, 9, 12]),
    "slate.stl": (stl((0, 1, b"Slate"), *NIGHT_STL, start=b"23595000"), [1, 9, 12]),
    "after.stl": (stl(NIGHT_STL[2], start=b"23595000"), [12]),
    "ndf.scc": (scc(("10:00:00:00", "10:00:01:00"), ("10:00:03:00", "10:00:04:00")), [1, 4]),
}


@pytest.mark.parametrize("has_sound", [True, False])
@pytest.mark.parametrize("name", TIME_CODES)
def test_a_time_code_counts_from_the_programmes_start(tmp_path, name, has_sound):
    content, starts = TIME_CODES[name]
    path = write_sample(tmp_path / name, content)
    if has_sound:
        path = path.with_suffix(".wav")
        with wave.open(str(path), "wb") as sound:
            sound.setparams((1, 2, 8000, 0, "NONE", ""))
            sound.writeframes(bytes(20 * 16000))
    reading = read_subtitles_of(path, load_language("en"), None)
    assert [story.start for story in reading.stories] == pytest.approx(starts, abs=0.01)


def test_captions_after_midnight_come_last(tmp_path):
    path = write_sample(tmp_path / "x.scc", scc(("23:59:57;00", "23:59:58;00"), ("00:00:01;00", "00:00:02;00")))
    cues = read_subtitles(path)
    assert [(cue.start, cue.lines) for cue in cues] == [(DAY - 2, ["Good evening1"]), (DAY + 2, ["Good evening2"])]
