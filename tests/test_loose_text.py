"""Spotting, selection, and egs/loose_text."""

import itertools
import json
import random
import shutil

import numpy as np
import pytest

from helpers import ROOT, sh, write_confs
from tickerasr.harvest.claims import Claim, TextWord
from tickerasr.harvest.loose import write_heard, write_loose
from tickerasr.harvest.matching import select_matches
from tickerasr.harvest.methods import METHODS
from tickerasr.harvest.selection import SpotOptions, select
from tickerasr.harvest.spotting import Island, Text
from tickerasr.harvest.word_runs import misfits
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.validate import problems
from tickerasr.kaldi.lattice.timing import TimedPhone, TimedWord
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language
from tickerasr.media.audio import write_wav
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.timed.words import Word


def prose(seed, count):
    return [f"w{rank}" for rank in np.random.default_rng(seed).zipf(1.15, count) % 30_000]


def misheard(words, seed, correct):
    rng, others = random.Random(seed), prose(99, 2000)
    odds = [correct, *((1 - correct) * share for share in (0.7, 0.15, 0.15))]
    return [
        w
        for word in words
        for w in rng.choices([[word], [rng.choice(others)], [], [word, rng.choice(others)]], odds)[0]
    ]


def spot(words, heard, method="seeds"):
    text = Text(words)
    return METHODS[method](text, text.encode(heard))


@pytest.mark.parametrize("seed", range(6))
def test_islands_are_found_in_any_order_and_unrelated_text_has_none(seed):
    words, starts = prose(seed, 50_000), [41_000, 3000, 20_000]
    heard = [w for start in starts for w in misheard(words[start : start + 150], seed, 0.4) + prose(start, 40)]
    islands = spot(words, heard)
    assert [island.score for island in islands] == sorted((island.score for island in islands), reverse=True)
    for start in starts:
        assert sum(i.end - i.start for i in islands if start - 25 < i.start < i.end < start + 175) > 100
    assert all(any(start - 25 < island.start < start + 150 for start in starts) for island in islands)
    assert all(heard[a] == words[b] for island in islands for a, b in island.pairs)
    assert spot(words, prose(seed + 50, 1000)) == []


@pytest.mark.parametrize("method", METHODS)
def test_every_method_places_a_passage(method):
    words = prose(0, 1600)
    best = spot(words, misheard(words[900:1300], 0, 0.7), method)[0]
    assert ((best.pairs[:, 1] >= 900) & (best.pairs[:, 1] < 1300)).sum() > 220
    for text, heard in ((["a"], ["b"]), (["a"] * 3000, ["a"] * 200), (["a"], ["a"] * 50)):
        assert all(0 <= island.start < island.end <= len(text) for island in spot(text, heard, method))


def test_the_command_counts_the_texts_own_words(cli, tmp_path):
    words = prose(0, 3000)
    (tmp_path / "text").write_text(" — ".join(f"{word.upper()}," for word in words))
    (tmp_path / "heard").write_text(" ".join(words[1000:1100]))
    (tmp_path / "none").write_text("")
    assert [
        (i["start"], i["end"]) for i in json.loads(cli("spot", "heard", "text", cwd=tmp_path).stdout)["islands"]
    ] == [(2000, 2199)]
    assert json.loads(cli("spot", "none", "text", "--method", "image", cwd=tmp_path).stdout) == {"islands": []}


def test_by_default_no_word_of_the_judges_own_is_selected():
    words = [Word(text, 1 + at * 0.5, 1.4 + at * 0.5, 1.0) for at, text in enumerate("abcdxe")]
    island = Island(0, 6, 1.0, np.array([(at, at) for at in (0, 1, 2, 3, 5)]))
    heard = [(Utterance("r-p1", "r", "r", 0.0, 9.0), words)]
    for options in (SpotOptions(), SpotOptions.read(ROOT / "conf" / "spot.conf")):
        assert [cut.text for cut in select(heard, [island], len, options)] == ["a b c d"]


def test_runs_and_long_words_are_selected_and_cuts_clip_nothing():
    texts = ["a", "b", "c", "d", "x", "e", "x", "x", "longestword", "x", "x", "f", "g", "h"]
    words = [Word(text, 1 + at * 0.5, 1.4 + at * 0.5, 0.5) for at, text in enumerate(texts)]
    island = Island(0, 14, 1.0, np.array([(at, at) for at, text in enumerate(texts) if text != "x"]))
    segment = Utterance("r-p1", "r", "r", 0.0, 9.0)
    cuts = select([(segment, words)], [island], len, SpotOptions())
    assert [(cut.text, cut.start, cut.end) for cut in cuts] == [("a b c d", 0.8, 2.95), ("longestword", 4.95, 5.45)]
    assert select([(segment, words)], [island], len, SpotOptions(bridge_confidence=0.5))[0].text == "a b c d x e"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "Šta je <novo>\r\n\r\nod juče?"),
        ("a.HTML", "<style>p{}</style><p>Š<b>ta</b>&nbsp;je\n&lt;novo&gt;<br>od juče?<script>if (a<b) x</script>"),
        (
            "a.srt",
            "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<i>Šta je</i> <novo>\n"
            "2\n00:00:02,0 --> 00:00:03,0\n[smeh] od juče?",
        ),
        (
            "a.vtt",
            "WEBVTT\n\nNOTE x\n\nid\n00:01.000 --> 00:02.000 line:0\n<v Ana>Šta je &lt;novo>\n\n"
            "00:02.000 --> 00:03.000\nŠta je &lt;novo>\nod<00:02.500><c> juče?</c>",
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_documents_give_their_running_text(tmp_path, name, content, encoding):
    (tmp_path / name).write_text(content, encoding=encoding)
    assert " ".join(read_document(tmp_path / name, None)) == "Šta je <novo> od juče?"
    (tmp_path / name).write_bytes(b"")
    assert read_document(tmp_path / name, None) == []


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    base = tmp_path_factory.mktemp("loose")
    write_confs(base / "conf", demo="--train-sentences=130 --test-sentences=16", spot="--general-words=500")
    sh(
        ROOT / "egs/loose_text/run.sh",
        "--work",
        "w",
        "--conf",
        "conf",
        "--max-rounds",
        "2",
        "--nj",
        "1",
        cwd=base,
        timeout=900,
    )
    return base / "w"


def test_the_demonstration_harvests_clean_speech(found):
    results = json.loads((found / "results.json").read_text())
    assert results["round2"]["harvested"] > 40 and results["round2"]["harvest_wer"] < 5
    assert min(results[name]["wer"] for name in ("round1", "round2")) < results["seed"]["wer"]
    assert not list(problems(found / "data" / "harvest2"))
    assert "1:200" in (found / "exp" / "spotting" / "table.md").read_text()


def test_a_model_harvests_a_users_untidy_folder(found, tmp_path):
    source, folder = found / "found" / "recordings", tmp_path / "my talks"
    (folder / "pool").mkdir(parents=True)
    for name in ("-a: JOB.wav", "unrelated.wav"):
        shutil.copyfile(source / "recording01.wav", folder / name)
    plain = (source / "recording01.txt").read_text().translate(str.maketrans("çğıöşü", "cgiosu"))
    (folder / "pool" / "article.html").write_text("<p>" + plain.replace("\n", ".<br>"))
    (folder / "unrelated.tr.txt").write_text("\n".join((found / "found" / "prose.txt").read_text().splitlines()[-200:]))
    write_wav(folder / "silence.wav", [np.zeros(16000 * 30)])
    (folder / "junk.mp3").write_text("junk")
    command = [
        ROOT / "run.sh",
        "--recipe",
        "loose_text",
        "--conf",
        found.parent / "conf",
        "--max-rounds",
        "1",
        "--nj",
        "1",
    ]
    done = sh(*command, "--recordings", folder, "--model", found / "model", "--work", tmp_path / "w", timeout=900)
    for message in (
        "junk.mp3: cannot be decoded",
        "silence.wav: it has no speech",
        "restoring its diacritics",
        "unrelated.wav: its text was not heard",
    ):
        assert message in done.stderr
    train, dev = (DataDir.read(tmp_path / "w" / "data" / part) for part in ("train", "dev"))
    assert list(train.recordings) == ["a_JOB"] and len(train) > 20 and not {u.id for u in train} & {u.id for u in dev}
    assert (tmp_path / "w" / "model" / "model.json").exists()

    conf = shutil.copytree(found.parent / "conf", tmp_path / "subwords")
    shutil.copytree(ROOT / "egs/loose_text/conf/subwords", conf, dirs_exist_ok=True)
    options = "--recordings", folder, "--model", found / "model", "--work", tmp_path / "w", "--closed", "true"
    done = sh(*command, *options, "--conf", conf, "--stop-stage", "2", timeout=900)
    assert "heard1: up to date" in done.stderr and "@@" in (tmp_path / "w/data/lm_main/vocab.txt").read_text()
    assert json.loads((tmp_path / "w/exp/round0/decode_main_dev/result.json").read_text())["oov"] == 0


def test_a_word_that_the_text_lacks_must_fit_in_every_phone():
    claim = Claim([TextWord(word, 0, True, True, prior) for word, prior in [("a", 1), *[("x", 0.85)] * 3]], [])
    timed = [TimedWord(str(at), 6 * at, 6 * at + 6, 1.0) for at in range(3)]
    phones = [TimedPhone(start, start + 2, False) for start in range(0, 18, 2)]
    deficits = np.ones(18)
    deficits[[4, 5, 16, 17]] = 5  # the endings of the text's own word, and of the second that it lacks
    assert misfits(timed, phones, deficits, claim, garbage=4.0) == {2, 3}  # the last was not heard at all
    assert misfits(timed, phones, deficits, claim, garbage=6.0) == {3}


def test_a_books_text_counts_once_however_many_chapters_share_it(tmp_path):
    words = [f"{a}{b}{c}" for a, b, c in itertools.product(["ka", "te", "mi", "su", "do", "ba"], repeat=3)]
    random.Random(0).shuffle(words)
    chapters = {f"c{at}": words[72 * at : 72 * at + 72] for at in range(3)}
    segments = DataDir([Utterance(f"{name}-p1", name, name, 0, 72) for name in chapters], dict.fromkeys(chapters, "x"))
    write_loose(segments, {"book": [words]}, dict.fromkeys(chapters, ("book",)), tmp_path / "loose")
    heard = {f"{name}-p1": [Word(w, at, at + 1, 1.0) for at, w in enumerate(own)] for name, own in chapters.items()}
    write_heard(tmp_path / "heard" / "heard.json", heard)
    make_dictionary(words, load_language("tr"))[0].write(tmp_path / "dict")
    select_matches(tmp_path / "loose", tmp_path / "dict", tmp_path / "heard", load_language("tr"), tmp_path / "matched")
    assert json.loads((tmp_path / "matched" / "result.json").read_text())["text_matched"] == 100
