"""tickerasr export, as other toolkits load it."""

import gzip
import json
import sys
from dataclasses import replace

import numpy as np
import pytest

from helpers import STORED, sh
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import read_audio, write_wav
from tickerasr.runs.export.languages import language_tag
from tickerasr.runs.export.shown import ShownText

SHOWN = 'Rain fell on 3 towns. "It cost $5 million," they said.'
SOUND = np.random.default_rng(0).integers(-999, 999, 64000)
PEERS = "It is not installed: tools/setup.sh tools/requirements-peers.txt"
LOAD = """
import datasets, json
corpus = datasets.load_dataset("audiofolder", data_dir="out").cast_column("audio", datasets.Audio(decode=False))
print(json.dumps({name: list(split) for name, split in corpus.items()}))
"""


@pytest.fixture
def export(cli, tmp_path):
    write_wav(tmp_path / "news.wav", [SOUND])
    first = Utterance("s/1-1", "s/1", "news", 0.5, 1.5, "rain fell on three towns", confidence=0.9)
    second = Utterance("t-1", "t", "news", 2.0, 4.0, "it cost five million dollars", confidence=1.0)
    data = DataDir([first, second], {"news": str(tmp_path / "news.wav")})
    data.write(tmp_path / "data" / "harvested")
    data.subset([second]).write(tmp_path / "data" / "dev")
    data.subset([replace(first, text=SHOWN)]).write(tmp_path / "data" / "read")

    def call(form, out="out", **options):
        return cli("export", "data/harvested", "--lang", "en", "--format", form, "--out", out, cwd=tmp_path, **options)

    return call


def test_lhotse_loads_it_after_a_move(export, tmp_path, monkeypatch):
    lhotse = pytest.importorskip("lhotse", reason=PEERS)
    export("lhotse")
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    cuts = lhotse.load_manifest(moved / "cuts_train.jsonl.gz")
    lhotse.validate(cuts.with_recording_path_prefix(moved).to_eager(), read_data=True)
    monkeypatch.chdir(moved)
    lhotse.validate(cuts, read_data=True)
    (cut,) = cuts
    (supervision,) = cut.supervisions
    assert (cut.load_audio()[0] * 32768).tolist() == SOUND[8000:24000].tolist()
    assert (supervision.speaker, supervision.language, supervision.confidence) == ("s/1", "en", 0.9)
    assert supervision.shown_text == "Rain fell on 3 towns."


def test_datasets_loads_it_after_a_move(export, tmp_path):
    pytest.importorskip("pyarrow", reason=PEERS)
    export("huggingface", "elsewhere")
    (tmp_path / "elsewhere").rename(tmp_path / "out")
    offline = {"HF_HUB_OFFLINE": "1", "HF_DATASETS_OFFLINE": "1", "HF_HOME": str(tmp_path / "cache")}
    splits = json.loads(sh(sys.executable, "-c", LOAD, cwd=tmp_path, env=offline).stdout)
    (row,) = splits["validation"]
    assert (row["text"], row["shown_text"]) == ("it cost five million dollars", '"It cost $5 million,"')
    assert len(splits["train"]) == 1


def test_names_that_look_like_dates_or_numbers_load_as_strings(cli, tmp_path):
    pytest.importorskip("pyarrow", reason=PEERS)
    write_wav(tmp_path / "news.wav", [SOUND])
    days = ["2024-03-01", "2024-03-02"]
    utterances = [Utterance(day, "007", day, 0.5, 1.5, "yağmur", confidence=0.9) for day in days]
    DataDir(utterances, dict.fromkeys(days, str(tmp_path / "news.wav"))).write(tmp_path / "data" / "all")
    write_table(tmp_path / "data" / "spoken" / "machine_written", {days[1]: "its name says so"})
    cli("export", "data/all", "--format", "huggingface", "--out", "out", cwd=tmp_path)
    offline = {"HF_HUB_OFFLINE": "1", "HF_DATASETS_OFFLINE": "1", "HF_HOME": str(tmp_path / "cache")}
    rows = json.loads(sh(sys.executable, "-c", LOAD, cwd=tmp_path, env=offline).stdout)["train"]
    found = [[row[key] for key in ("id", "source", "speaker", "text", "duration")] for row in rows]
    assert [row["machine_written"] for row in rows] == [False, True]
    assert found == [[day, day, "007", "yağmur", 1.0] for day in days]


def test_nemo_manifests_replace_an_export_but_no_other_folder(export, tmp_path):
    export("huggingface")
    export("nemo")
    row = json.loads((tmp_path / "out" / "dev_manifest.json").read_text())
    assert row["audio_filepath"] == "dev/t-1.wav" and row["duration"] == 2  # NeMo looks beside the manifest
    assert read_audio(tmp_path / "out" / row["audio_filepath"]).tolist() == SOUND[32000:].tolist()
    assert not list((tmp_path / "out").rglob("metadata.jsonl"))
    assert "Nobody has checked" in (tmp_path / "out" / "README.md").read_text()
    assert "files that no step wrote" in export("nemo", "data", check=False).stderr
    write_wav(tmp_path / "news.wav", [SOUND[:40000]])
    assert "ends before t-1 does" in export("nemo", check=False).stderr
    assert (tmp_path / "out" / "dev_manifest.json").exists()


@pytest.mark.parametrize("form", ["lhotse", "nemo", "huggingface"])
def test_an_export_marks_a_machines_text_and_holds_no_path(export, tmp_path, form):
    write_table(tmp_path / "data" / "spoken" / "machine_written", {"news": "its name says so"})
    export(form, tmp_path / "out")
    files = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    whole = b"".join(gzip.decompress(data) if path.suffix == ".gz" else data for path, data in files.items())
    assert bytes(tmp_path.parent) not in whole
    assert whole.count(b'"machine_written": true') >= 2 and b'"machine_written": false' not in whole
    assert "**A machine wrote the text** of 2 of the 2 utterances" in (tmp_path / "out" / "README.md").read_text()


@pytest.mark.parametrize(
    ("name", "content", "tag"),
    [
        ("my.toml", 'base = "tr"', "tr"),
        ("my.toml", 'base = "swa"\nname = "Ours"', "sw"),
        ("my.toml", 'name = "Ours"\nletters = "abc"', ""),
        ("tr.toml", 'name = "Türkçe"', "tr"),
        ("language.toml", (STORED / "model" / "language.toml").read_text(), "tr"),
    ],
)
def test_a_language_files_name_is_not_taken_for_its_code(tmp_path, name, content, tag):
    (tmp_path / name).write_text(content)
    assert language_tag(load_language(str(tmp_path / name))) == tag


def test_a_card_gives_the_hub_a_bare_code_and_the_script_apart(export, cli, tmp_path):
    (tmp_path / "my.toml").write_text('base = "az-Cyrl"')
    cli("export", "data/harvested", "--lang", "my.toml", "--format", "nemo", "--out", "out", cwd=tmp_path)
    assert 'language:\n- "az"\nlanguage_bcp47:\n- "az-Cyrl"\n---' in (tmp_path / "out" / "README.md").read_text()
    assert json.loads((tmp_path / "out" / "dev_manifest.json").read_text())["lang"] == "az-Cyrl"


@pytest.mark.parametrize(("said", "shown"), [("on three", "on 3"), ("it cost five", ""), ("snow fell", "")])
def test_shown_text_is_given_only_where_it_says_just_the_words(said, shown):
    story = Utterance("a", "a", "a", text=SHOWN)
    assert ShownText([story], normaliser(load_language("en"))).of(replace(story, text=said)) == shown


def test_a_work_directory_is_refused_with_the_path_of_its_corpus(export, cli, tmp_path):
    done = cli("export", tmp_path, "--format", "nemo", "--out", tmp_path / "out", check=False)
    assert done.returncode == 1 and f"Give {tmp_path}/data/harvested" in done.stderr
