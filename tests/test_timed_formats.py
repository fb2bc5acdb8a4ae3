"""Subtitle and annotation files as people have them. Wording that is not English is model-labelled."""

import gzip
import random
import sys

import pytest

from helpers import ROOT, sh
from test_subtitles import read, texts, video
from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.subtitles.tracks import files_beside
from tickerasr.timed import reader
from tickerasr.timed.machine import sign_in_file
from tickerasr.timed.words import Cue
from timed_samples import CUES, SAMPLES, eaf, read_subtitles, stl, textgrid, ttml, write_sample

sys.path.insert(0, str(ROOT / "benchmarks"))
from fuzz import attempt, mutated

ENGLISH = load_language("en")


@pytest.fixture
def cues_of(tmp_path):
    def parse(content, suffix="srt", lang="en"):
        return read_subtitles(write_sample(tmp_path / f"x.{suffix}", content), load_language(lang).written_letters)

    return parse


def shown(cues):
    return [" ".join(cue.lines) for cue in cues]


def srt_of(*screens):
    return "".join(
        f"{at + 1}\n00:00:{2 * at:02d},000 --> 00:00:{2 * at + 1:02d},500\n{each}\n\n"
        for at, each in enumerate(screens)
    )


@pytest.mark.parametrize("suffix", SAMPLES)
def test_each_format_gives_the_same_cues_under_any_name_and_to_every_command(cues_of, tmp_path, suffix):
    for name in (suffix, "txt"):
        found = cues_of(SAMPLES[suffix], name)
        is_annotation = suffix in ("TextGrid", "eaf")  # which is one line
        assert [cue.lines for cue in found] == [[" ".join(cue.lines)] if is_annotation else cue.lines for cue in CUES]
        assert [time for cue in found for time in cue[:2]] == pytest.approx([1, 3, 4, 6], abs=0.01)
        words = [word for each in normaliser(ENGLISH).sentences([tmp_path / f"x.{name}"]) for word in each]
        assert " ".join(words) == "good evening here is the news"


@pytest.mark.parametrize("suffix", ["srt", "ass", "ttml"])
def test_a_stray_zero_byte_is_passed_over(cues_of, suffix):
    assert shown(cues_of(SAMPLES[suffix].replace("evening.", "evening.\0"), suffix)) == shown(CUES)


@pytest.mark.parametrize("suffix", ["sub", "ttml", "stl"])
def test_a_subtitle_file_is_read_with_no_recording(cli, tmp_path, suffix):
    write_sample(tmp_path / "x.srt", srt_of("This is another file.", "It has more cues.", "It has three."))
    assert texts(read(cli, write_sample(tmp_path / f"x.{suffix}", SAMPLES[suffix]))[0]) == shown(CUES)


@pytest.mark.parametrize("suffix", [suffix for suffix in SAMPLES if suffix != "stl"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_files_are_the_same(cues_of, suffix, encoding):
    assert shown(cues_of(SAMPLES[suffix].replace("\n", "\r\n").encode(encoding), suffix)) == shown(CUES)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            srt_of("The bridge was built in\n1932", "It still stands."),
            ["The bridge was built in 1932", "It still stands."],
        ),
        (srt_of("Count to\n2", "3", "It is\n4"), ["Count to 2", "3", "It is 4"]),
        (srt_of("One", "Two").replace("\n\n", "\n"), ["One", "Two"]),
        (srt_of("One\nmore", "Two").replace("\n", "\r\r\n"), ["One more", "Two"]),
        (srt_of("One\n\nand more", "Two") + "3\n", ["One and more", "Two"]),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\nBuilt in\n1932\n\n00:03.000 --> 00:04.000\n25\n", ["Built in 1932", "25"]),
        (
            srt_of('<span style="color:red">Good evening.</span>', "Here is<br>the news.", "{y:i}It will rain."),
            ["Good evening.", "Here is the news.", "It will rain."],
        ),
        (srt_of("{\\an8}<i>1 < 2</i> &amp; R&D, rock&not a --> b"), ["1 < 2 & R&D, rock&not a --> b"]),
        (
            "WEBVTT\n\nSTYLE\n::cue {}\n\n"
            + srt_of("NOTE THE DATE, she said.", "Floods hit the whole\nREGION last night.")
            + "NOTE a remark\nof two lines\n\n00:09.000 --> 00:10.000\n<v Ann>STYLE <00:09.500><c.red>matters</c>\n",
            ["NOTE THE DATE, she said.", "Floods hit the whole REGION last night.", "STYLE matters"],
        ),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\n<ruby>東京<rt>とうきょう</rt></ruby>は晴れです\n", ["東京は晴れです"]),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\n<ruby>東京<rp>(</rp><rt>とう</ruby>は\n", ["東京は"]),
        ("[INFORMATION]\n[TITLE]x\n00:00:01.00,00:00:02.50\nOne[br]two\n", ["One two"]),
        (
            ttml('<p begin="1s" end="2s"><span tts:ruby="base">東京</span><span tts:ruby="text">とう</span>は</p>'),
            ["東京は"],
        ),
        (ttml('<p begin="1s" end="2s">A&nbsp;&amp; B & C<metadata>no</metadata></p>'), ["A & B & C"]),
        (
            stl((1, 2, b"Caf\xc2e \xcfcaj \xf8\xfb", 0), (1, 2, b" more"), (2, 3, b"x", 0xFE), (3, 4, b"y", 0xFF, 1)),
            ["Café čaj łß more"],
        ),
        (stl((1, 2, "Добрый вечер".encode("iso8859-5")), table=b"01"), ["Добрый вечер"]),
        (stl((1, 2, "םלוכל 12 םולש".encode("iso8859-8")), table=b"04"), ["שלום 12 לכולם"]),
        (stl((1, 2, "שלום לכולם".encode("iso8859-8")), table=b"04"), ["שלום לכולם"]),
        (textgrid(a=[(1, 2, 'He said ""xmin = 3"" ! yes')]), ['He said "xmin = 3" ! yes']),
        (
            '"ooTextFile"\n"TextGrid"\n0 9 <exists> 2 "TextTier" "p" 0 9 1 4 "H" "IntervalTier" "a" 0 9 1 1 2 "Yes"',
            ["Yes"],
        ),
        (
            '<?xml version="1.0" encoding="ISO-8859-2"?><tt><body><p begin="1s">čaj</p></body></tt>'.encode("latin2"),
            ["čaj"],
        ),
    ],
)
def test_text_is_kept_and_markup_is_not(cues_of, content, expected):
    assert shown(cues_of(content)) == expected


@pytest.mark.parametrize(
    ("content", "starts"),
    [
        ("1\n00:00:01,000 --> 00:00:02,000\nOne\n\n2\n00:00:03 --> 00:00:05\nTwo\n", [1, 3]),
        ("1\n0:0:1.5-->0:0:2\nOne\n\n2\n00:00:03:250 -> 00:00:05:000 X1:1\nTwo\n", [1.5, 3.25]),
        ("{1}{1}50\n{100}{150}One\n{200}{}Two\n", [2, 4]),
        (ttml('<div begin="10s"><p begin="00:00:01:12">One</p></div>', 'ttp:frameRate="24"'), [11.5]),
        (ttml('<p begin="25000000t" end="30000000t">One</p>', 'ttp:tickRate="10000000"'), [2.5]),
        (ttml('<div timeContainer="seq"><p dur="2s">One</p><p begin="1s" dur="2s">Two</p></div>'), [0, 3]),
        (ttml('<p><span begin="7s" end="8s">One</span></p>'), [7]),
        (stl((1, 2, b"Slate"), (36001, 36002, b"One"), (36003.2, 36004, b"Two"), start=b"10000000"), [1, 3.2]),
    ],
)
def test_times_are_read_however_they_are_written(cues_of, content, starts):
    assert [cue.start for cue in cues_of(content)] == starts


def test_joined_segments_of_a_stream_give_no_headers_and_keep_their_clocks(cues_of):
    def segment(ticks, *cues):
        return f"WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:{ticks},LOCAL:00:00:00.000\n\n" + "\n".join(cues)

    first, second = "00:01.000 --> 00:02.000\nGood evening.\n", "00:03.000 --> 00:04.000\nHere is the news.\n"
    for joint in ("", "\n"):
        found = cues_of(joint.join([segment(900000, first), segment(900000, first, second), segment(1800000, first)]))
        assert found == [Cue(1, 2, ["Good evening."]), Cue(3, 4, ["Here is the news."]), Cue(11, 12, ["Good evening."])]


@pytest.mark.parametrize(
    ("lang", "right", "encoding"),
    [
        ("tr", "Yarın sabah dağlarda kış başlıyor.", "cp1254"),
        ("ru", "Добрый вечер.", "cp1251"),
        ("hr", "Šuma čeka.", "utf-8"),
    ],
)
def test_text_that_was_once_read_as_latin_1_is_mended(cues_of, tmp_path, lang, right, encoding):
    garbled = right.encode(encoding).decode("latin-1")
    assert shown(cues_of(srt_of(garbled), lang=lang)) == [right] == shown(cues_of(srt_of(right), lang=lang))
    assert read_document(write_sample(tmp_path / "x.txt", garbled), load_language(lang)) == [right]


def test_another_language_is_not_taken_for_garbled_text(cues_of):
    assert shown(cues_of(srt_of("El niño está aquí."), lang="ru")) == ["El niño está aquí."]


def test_a_tier_is_taken_for_each_speaker_and_no_translation(cues_of):
    anna = [(1, 3, "ako ni"), (6, 7, "oo")]
    tiers = {
        "phones": [(1, 1.1, "a")],
        "Anna": anna,
        "Ben": [(2.5, 5, "ambot")],
        "Anna2": [(1, 3, "it is I"), (6, 7, "yes")],
    }
    assert shown(cues_of(textgrid(**tiers))) == ["ako ni", "ambot", "oo"]
    toolbox = eaf(
        ('TIER_ID="ref@A"', [(1, 3, "text.001"), (6, 7, "text.002")]),
        ('TIER_ID="ft@A" PARENT_REF="ref@A"', [(1, "it is I")]),
        ('TIER_ID="tx@A" PARENT_REF="ref@A"', [(1, "ako"), (1, "ni"), (2, "oo")]),
    )
    assert cues_of(toolbox) == [Cue(1, 3, ["ako ni"]), Cue(6, 7, ["oo"])]


def test_each_language_of_a_file_is_a_track(cli, tmp_path):
    path = video(tmp_path / "x.mkv")
    style = "<STYLE><!-- .DECC {Name: Deutsch; lang: de-DE;} .ENCC {lang: en-US;} --></STYLE>"
    body = "<SYNC Start=1000><P Class=DECC>Guten Abend.<P Class=ENCC ID=Source>Anna<P Class=ENCC>Good evening."
    write_sample(tmp_path / "x.smi", f"<SAMI><HEAD>{style}</HEAD><BODY>{body}</BODY></SAMI>")
    assert texts(read(cli, path)[0]) == ["Good evening."] == read_document(tmp_path / "x.smi", ENGLISH)
    assert texts(read(cli, path, "--subtitle-track", "de")[0]) == ["Guten Abend."]


def test_a_broadcasters_ten_hours_are_taken_off_and_other_late_cues_are_named(cli, tmp_path):
    path = video(tmp_path / "x.mkv")
    write_sample(tmp_path / "x.srt", SAMPLES["srt"].replace("00:00:0", "10:00:0"))
    stories, said = read(cli, path)
    assert [story["start"] for story in stories] == [1, 4] and "count from 10:00:00" in said
    write_sample(tmp_path / "x.srt", SAMPLES["srt"].replace("00:00:0", "00:20:0"))
    assert "every cue of its subtitles" in read(cli, path)[1]


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("x.lrc", "[00:01.00]Good evening.\n", "LRC"),
        ("x.txt", "00:00:01 Good evening.\n00:00:04 Here is the news.\n", "lines with times"),
        ("x.txt", "1.00\t3.00\tGood evening.\n4.00\t6.00\tHere is the news.\n", "lines with times"),
        ("x.xml", '<?xml version="1.0"?><Trans><Turn>Good evening.</Turn></Trans>', "XML"),
        ("x.json", '{"segments": [{"start": 1, "text": "Good evening."}]}', "JSON"),
        ("x.TextGrid", b"ooBinaryFile\x08TextGrid\0\0", "binary Praat"),
    ],
)
def test_a_format_that_we_lack_is_refused_by_name(tmp_path, name, content, named):
    with pytest.raises(TickerAsrError, match=f"{name}: .*{named}.*Save it as SRT"):
        read_document(write_sample(tmp_path / name, content), ENGLISH)


def test_prose_that_has_times_in_it_is_prose(tmp_path):
    prose = "1:1 In the beginning.\n1:2 And then.\nAt 10:30:15 it ended.\n<b>Bold</b> {1} words.\n"
    assert len(read_document(write_sample(tmp_path / "x.txt", prose), ENGLISH)) == 4


def test_entities_are_neither_expanded_nor_fetched(cues_of, tmp_path):
    secret = write_sample(tmp_path / "secret", "the secret")
    for declaration in ('<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">', f'<!ENTITY b SYSTEM "{secret.as_uri()}">'):
        with pytest.raises(TickerAsrError, match="entities"):
            cues_of(f"<!DOCTYPE tt [{declaration}]>" + ttml('<p begin="1s">&b;</p>'), "ttml")
    outside = write_sample(tmp_path / "outside.dtd", '<!ENTITY b "the secret">')
    assert shown(cues_of(f'<!DOCTYPE tt SYSTEM "{outside.as_uri()}">' + ttml("<p>&b;</p>"), "ttml")) == ["&b;"]


def test_a_file_past_a_limit_is_refused_within_a_cap_on_memory_and_time(tmp_path):
    files = {
        "larger than": ("x.srt", gzip.compress(SAMPLES["srt"].encode() + b"\n" * 10 * reader.LARGEST, 1)),
        "nested more": ("x.ttml", ttml("<div>" * 10**6)),
        "nested too": ("x.json3", '{"wireMagic": ' + "[" * 10**6),
    }
    capped = 'ulimit -v 1000000 -t 20; OPENBLAS_NUM_THREADS=1 exec "$@"'
    for message, (name, content) in files.items():
        command = ROOT / ".venv/bin/tickerasr", "train-lm", write_sample(tmp_path / name, content), "--lang", "en"
        done = sh("bash", "-c", capped, "-", *command, "--out", tmp_path / "lm.arpa", check=False)
        assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("suffix", SAMPLES)
def test_damaged_files_are_read_or_refused(tmp_path, suffix):
    rng = random.Random(suffix)
    seeds = [each if isinstance(each, bytes) else each.encode() for each in (SAMPLES[suffix], *SAMPLES.values())]
    damaged = [*(mutated(seeds[0], seeds, rng) for _ in range(60)), seeds[0][:20] + bytes(range(32)) * 9 + b"\xff"]
    outcomes = [attempt(write_sample(tmp_path / f"x.{suffix}", content)) for content in damaged]
    assert set(outcomes) == {"read", "refused"}


def test_a_recognisers_confidences_show_that_a_machine_wrote_it(tmp_path):
    path = write_sample(tmp_path / "x.json3", SAMPLES["json3"])
    assert not sign_in_file(path, tmp_path / "x.mp4")
    write_sample(path, SAMPLES["json3"].replace('"Here"', '"Here","acAsrConf":0'))
    assert "confidences" in sign_in_file(path, tmp_path / "x.mp4")


def beside(tmp_path, names, recording="news.mp4"):
    for name in (*names, recording):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    return {str(track.path.relative_to(tmp_path)): track.code for track in files_beside(tmp_path / recording)}


def test_subtitles_are_found_under_the_names_that_downloaders_and_players_give(tmp_path):
    turkish = [
        "news.tr-JkeT_87f4cc.vtt", "news.tr_TR.srt", "news.Turkish.srt", "news - Türkçe.srt", "news [tur].ass",
        "NEWS.TR.SRT", "news_track3_[tur].srt", "news.tr.2.sdh.sbv", "news.mp4.tr.smi", "Subs/news.tr.srt",
        "Subs/news/2_Turkish.srt", "Subs/Turkish.srt", "news.a.tr.srv3",
    ]  # fmt: skip
    others = {"news.srt": "", "news_pt-BR.vtt": "pt", "news.hi.ass": "hi", "news (Portuguese (Brazil)).srt": "pt"}
    assert beside(tmp_path, [*turkish, *others]) == dict.fromkeys(turkish, "tr") | others


def test_another_recordings_subtitles_are_not_taken(tmp_path):
    names = "news.2.srt news2.srt news.part.srt news.en.txt news.de.mp4 news.de.srt news_10_en.srt news.info.json"
    assert beside(tmp_path, [*names.split(), "news - the end.srt", "news.xml", "Subs/English.srt"]) == {}
    assert [
        track.is_forced
        for name in beside(tmp_path, ["news.tr.forced.srt"])
        for track in files_beside(tmp_path / "news.mp4")
    ] == [True]
