"""Names as old disks have them, names as long as a disk allows, and models that are links."""

import json
import os
import shutil
from pathlib import Path

import pytest

from helpers import ROOT, STORED, say_into, sh
from tickerasr.cli import index, search
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.spelling.speller import Speller

pytestmark = pytest.mark.usefixtures("in_tmp_path")

MODEL = STORED / "model"
SAID = "bugün hava güzel"
OLD_DISK = os.fsdecode("arşiv".encode("cp1254"))
LEGACY = [os.fsdecode(word.encode("cp1251")) for word in ("утро", "день")]
LONG = ["a" * 245, "я" * 125 + "1", "я" * 125 + "2", "𞤀" * 62]
STEMS = [*LEGACY, *LONG, "tab\tand\nline 100%41"]


@pytest.fixture(scope="module")
def speech(tmp_path_factory):
    return say_into(tmp_path_factory.mktemp("speech") / "a.wav", SAID).read_bytes()


@pytest.fixture
def recordings(speech):
    os.mkdir(OLD_DISK)
    for at, stem in enumerate(STEMS):
        Path(OLD_DISK, f"{stem}.wav").write_bytes(speech[:-1] + bytes([at]))
        Path(OLD_DISK, f"{stem}.srt").write_text(f"1\n00:00:00,300 --> 00:00:01,500\n{SAID}\n")
    return [f"{OLD_DISK}/{stem}.wav" for stem in STEMS]


def linked(source, folder):
    """As the Hub's cache holds a model."""
    for at, file in enumerate(path for path in source.rglob("*") if path.is_file()):
        link = Path(folder, "snapshot", file.relative_to(source))
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(os.path.relpath(shutil.copyfile(file, Path(folder, f"blob{at}")), link.parent))
    return Path(folder, "snapshot")


def test_a_name_that_is_not_utf8_has_an_id_of_its_own_even_alone():
    ids = [name for stem in LEGACY for name in file_ids([Path(f"{stem}.wav")])]
    assert len(set(ids)) == 2 and all(map(str.isascii, ids))


def test_each_gets_a_transcript_of_its_own_and_a_bad_one_costs_only_itself(recordings, cli):
    model = linked(STORED / "model", f"{OLD_DISK}/hub")
    os.mkdir("out")
    arguments = ["x" * 300 + ".wav", *recordings, "--model", model, "--format", "textgrid", "--out", "out"]
    done = cli("transcribe", *arguments, check=False)
    assert done.returncode == 1 and "shorter name" in done.stderr
    written = list(Path("out").glob("*.TextGrid"))
    assert len(written) == len(STEMS) and all('"güzel"' in path.read_text() for path in written)
    assert {path.stem for path in written} >= {*LEGACY, LONG[0]}


def test_align_and_read_take_a_name_that_is_not_utf8(recordings, cli):
    done = cli("align", recordings[0], recordings[0].replace(".wav", ".srt"), "--model", MODEL, "--format", "json")
    assert json.loads(done.stdout)["text"] == SAID
    Path(OLD_DISK, f"{LEGACY[0]}.{LEGACY[1]}.srt").touch()  # where a language's name might stand
    assert cli("read", recordings[0], "--lang", "tr", "--kind", "subtitles").stdout == f"{SAID}\n"


def test_each_is_one_row_of_index_and_of_search(recordings, capsys, cli):
    option = ["--index", f"{OLD_DISK}/i.db"]
    assert index.main([OLD_DISK, *option, "--lang", "tr"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == len(STEMS)
    search.main([*option, "hava", "--page", "hits.html"])
    rows = [line.split("\t") for line in capsys.readouterr().out.splitlines()]
    assert [row[1:] for row in rows] == [["0:00:00", "subtitles", SAID]] * len(STEMS)
    assert {Path(row[0]).stem for row in rows} >= {r"tab\tand\nline 100%41", r"\xf3\xf2\xf0\xee"}
    assert "/ar%FEiv/%F3%F2%F0%EE.wav#t=" in Path("hits.html").read_text()
    hits = json.loads(cli("search", *option, "hava", "--format", "json").stdout)["hits"]
    assert {os.path.relpath(hit["file"]) for hit in hits} == set(recordings)


def test_a_wav_scp_may_hold_the_bytes_of_a_name(recordings):
    Path("utt2spk").write_text("a a\nb b\n")
    Path("wav.scp").write_bytes(os.fsencode(f"a {recordings[0]}\r\nb {recordings[3]}\r\n"))
    DataDir.read(Path()).write(Path("copy"))
    assert DataDir.read(Path("copy")).recordings == {"a": recordings[0], "b": recordings[3]}


def test_an_engine_builds_and_loads_a_graph_in_such_a_folder(tones, compute):
    system = tones.system("mono", compute)[0]
    lang = Lang(shutil.copytree(tones.lang.folder, Path(OLD_DISK)))
    graph = Path(OLD_DISK, "HCLG.fst")
    compute.engine.make_graph(system.transitions, system.tree, lang, lang.folder / "G.fst", graph)
    compute.engine.load_graph(graph)
    assert graph.read_bytes() == (tones.system("mono", compute)[2] / "HCLG.fst").read_bytes()


@pytest.mark.slow
def test_a_run_reads_them_and_may_work_beside_them(recordings):
    work = Path(OLD_DISK, ".work")
    options = "--videos", OLD_DISK, "--lang", "tr", "--work", work, "--nj", 1, "--stop-stage", 3
    assert "warning" not in sh(ROOT / "run.sh", *options).stderr
    spoken = DataDir.read(work / "data" / "spoken")
    assert [utterance.text for utterance in spoken] == [SAID] * len(STEMS)
    assert {os.path.relpath(os.path.realpath(path)) for path in spoken.recordings.values()} == set(recordings)


def test_a_recipes_option_may_end_in_a_byte_that_is_not_utf8(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    name = os.fsdecode("café".encode("latin-1"))
    script = """. "$1"; TICKERASR_BASE=$PWD text=(); append text "$2"; absolute text; touch "${text[0]}" """
    sh("bash", "-ec", script, ROOT / "run.sh", ROOT / "utils" / "recipe.sh", name)
    assert Path(name).is_file()


@pytest.mark.parametrize(("kind", "reader"), [("model", Bundle), ("glyphs", GlyphModel), ("letters", Speller)])
def test_a_model_of_links_opens_and_a_dangling_one_is_named(kind, reader):
    folder = linked(STORED / kind, "hub")
    assert reader.read(folder)
    next(path for path in folder.iterdir() if path.suffix in (".mdl", ".gmm")).resolve().unlink()
    with pytest.raises(TickerAsrError, match=r"is a link to .*blob.*cp -RL"):
        reader.read(folder)


def test_a_manifest_names_no_file_outside_its_model():
    path = shutil.copytree(STORED / "model", Path("model")) / "model.json"
    manifest = json.loads(path.read_text())
    manifest["sha256"]["../model/tree"] = manifest["sha256"]["tree"]
    path.write_text(json.dumps(manifest))
    with pytest.raises(TickerAsrError, match="outside the model"):
        Bundle.read(path.parent)
