"""From sound files with subtitles to a model over a pretrained encoder. Synthetic speech, and whisper-tiny."""

import json
import re
import shutil

import numpy as np
import pytest

import tickerasr
from encoder_inputs import TINY, small_conformer
from helpers import ROOT, say_into, sh, write_confs
from on_air import Bulletins
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.speech.audio.music import music_bed
from tickerasr.speech.nnet.system import EncoderSystem
from tickerasr.timed.words import Cue, srt_lines

SUBTITLED = ("monday", "tuesday", "wednesday", "thursday")


@pytest.fixture(scope="module")
def radio(tmp_path_factory):
    bulletins = Bulletins(tmp_path_factory.mktemp("radio"), "tr")
    videos = bulletins.work / "videos"
    for name in SUBTITLED:
        bulletins.add(name, 13, unshown=0.1, unspoken=0.1)
    bulletins.add("unrelated", 4, unspoken=1)
    for name, stories in DataDir(bulletins.stories).by_recording().items():
        write_lines(videos / f"{name}.srt", srt_lines([Cue(u.start, u.end, [f"{u.text}."]) for u in stories]))
    bulletins.add("no_text", 6)
    bulletins.add("friday", 8, unspoken=0.1)
    stories = DataDir(bulletins.stories).by_recording()["friday"]
    write_lines(bulletins.work / "later" / "friday.srt", srt_lines([Cue(*u.span, [f"{u.text}."]) for u in stories]))
    shutil.move(next(videos.glob("friday.*")), bulletins.work / "later")
    write_wav(videos / "music.wav", [music_bed(30 * RATE, 3000.0, 7)])
    conf = write_confs(
        bulletins.work / "conf",
        nnet="--min-minutes=0 --width=96 --layers=2 --epochs=20 --batch-size=8",
        vocabulary="--max-words=300",
        self_training="--max-ratio=2",
        growth="--min-minutes=1",
        spot="--general-words=300 --min-growth=0.2 --network-minutes=1",
    )
    bulletins.options = "--videos", videos, "--lang", "tr", "--conf", conf, "--work", bulletins.work, "--encoder", TINY
    bulletins.options += "--effort", "quick"
    sh(ROOT / "run.sh", *bulletins.options, timeout=1200)
    bulletins.log = (bulletins.work / "run.log").read_text()
    return bulletins


def test_judges_that_hear_the_encoder_harvest_whole_phrases_and_no_unspoken_text(radio):
    assert (radio.work / "exp" / "judges2" / "0" / "encoder.json").exists()
    for name in SUBTITLED:
        result = radio.score(name)
        assert result["harvested"] > 85 and result["wrong"] < 3
    harvested = DataDir.read(radio.work / "data" / "harvested")
    assert set(harvested.recordings) == set(SUBTITLED) and np.median([len(u.words) for u in harvested]) >= 7


def test_no_gmm_system_is_decoded_unless_a_comparison_is_asked_for(radio, tmp_path):
    assert {path.parent.name for path in radio.work.glob("exp/*/graph_*")} == {"nnet", "nnet_self"}
    assert not (radio.work / "exp" / "sat").exists()
    assert json.loads((radio.work / "results.json").read_text()).keys() <= {"nnet", "nnet_first_pass", "nnet_self"}
    work = shutil.copytree(radio.work, tmp_path / "work")
    (work / "conf" / "self_training.conf").unlink()
    sh(
        ROOT / "run.sh",
        *radio.options,
        "--work",
        work,
        "--conf",
        work / "conf",
        "--stage",
        7,
        "--compare",
        "true",
        timeout=900,
    )
    results = json.loads((work / "results.json").read_text())
    assert {"mono", "tri", "lda_mllt", "sat", "nnet_same_lm", "nnet"} <= results.keys()
    assert sum(bool(row.get("in_model")) for row in results.values()) == 1


def test_the_best_effort_averages_networks_over_two_encoders(radio, cli, tmp_path):
    work = shutil.copytree(radio.work, tmp_path / "work")
    second = small_conformer(tmp_path / "second")
    conf = write_confs(
        work / "conf",
        nnet="--min-minutes=0 --width=48 --layers=1 --epochs=8 --batch-size=8",
        self_training="--max-ratio=0",
        encoder=f"--second-encoder={second}",
    )
    options = "--work", work, "--conf", conf, "--stage", 7, "--effort", "best"
    done = sh(ROOT / "run.sh", *radio.options, *options, timeout=900)
    assert re.search(r"--effort quick: .*, normal: .*, best: ", done.stderr)
    model = EncoderSystem.read(work / "model")
    assert [encoder.name for encoder, _ in model.partners] == [TINY, "second", "second"]
    rng = np.random.default_rng(0)
    rows = {each: rng.normal(size=(60, each.checkpoint().architecture.width)) for each in model.encoders}
    members = [EncoderSystem.read(path).scores(rows, 0.01) for path in work.glob("exp/nnet_all_member*")]
    assert len(members) == 4 and not np.allclose(*members[:2])
    assert np.allclose(model.scores(rows, 0.01), np.mean(members, axis=0), atol=1e-4)
    assert (work / "model" / "README.md").read_text().count("Pretrained encoder") == 2
    heard = cli("transcribe", "--model", work / "model", radio.sounds["no_text"]).stdout.split()
    said = [word for u in radio.said if u.recording == "no_text" for word in radio.words(u.text)]
    assert total_errors({"": list("".join(said))}, {"": list("".join(heard))}).rate < 50


def test_the_stated_errors_are_on_the_whole_text_and_the_model_then_learns_that_speech_too(radio):
    row = next(row for row in json.loads((radio.work / "results.json").read_text()).values() if row.get("in_model"))
    parts = {name: DataDir.read(radio.work / "data" / name) for name in ("train", "dev", "test", "test_whole", "all")}
    assert row["reference"] == "whole_text" and row["words"] == sum(len(u.words) for u in parts["test_whole"])
    assert len(parts["all"]) == sum(len(parts[name]) for name in ("train", "dev", "test"))
    delivered = (radio.work / "model" / "network.npz").read_bytes()
    assert delivered == (radio.work / "exp" / "nnet_all" / "network.npz").read_bytes()


def test_each_recording_is_encoded_once(radio):
    assert (
        len(list((radio.work / "encoded").glob("*/[!.]*.f16"))) == len(SUBTITLED) + 2
    )  # and the music has no speech to encode
    sounds = (path for path in (radio.work / "videos").glob("*.wav") if path.stem != "music")
    seconds = sum(len(read_audio(path)) for path in sounds) / RATE
    assert sum(map(float, re.findall(r"encoding (\S+) minutes", radio.log))) == pytest.approx(seconds / 60, abs=0.15)


def test_untranscribed_speech_is_tried_in_training_alone(radio):
    results = json.loads((radio.work / "results.json").read_text())
    # The rows are on the whole text, of which a tenth is never said here.
    (graph,) = radio.work.glob("exp/nnet/graph_*")
    test, decoded = radio.work / "data" / "test", graph.parent / "decode_harvest"
    sh(ROOT / "steps" / "decode.py", graph, test, decoded)
    tuned = graph.parent / f"{graph.name.replace('graph', 'decode')}_dev"
    sh(ROOT / "steps" / "score.py", "--weights-from", tuned, test, graph, decoded)
    assert json.loads((decoded / "result.json").read_text())["cer"] < 15
    assert all("cer" in row for row in results.values())
    assert "nnet_self" in results and "Untranscribed speech takes the development set" in radio.log
    labelled = DataDir.read(radio.work / "data" / "self_labelled")
    assert "no_text" in labelled.recordings and "music" not in labelled.recordings
    for part in ("harvested", "dev", "test"):
        assert "no_text" not in DataDir.read(radio.work / "data" / part).recordings


def test_the_model_names_its_encoder_and_transcribes_on_each_engine(radio, compute):
    model = radio.work / "model"
    encoder = json.loads((model / "encoder.json").read_text())
    assert encoder["name"] == TINY and len(encoder["revision"]) == 40
    assert json.loads((model / "model.json").read_text())["format"] == 3
    with tickerasr.Recogniser(model, engine=compute.choice.name) as recogniser:
        heard = recogniser.transcribe(radio.sounds["no_text"])
    said = [u for u in radio.said if u.recording == "no_text"]
    assert total_errors({"": [w for u in said for w in radio.words(u.text)]}, {"": heard.text.split()}).rate < 35
    assert heard.words[-1].end == pytest.approx(said[-1].end - 0.3, abs=0.4)


def test_it_aligns_and_indexes(radio, cli, tmp_path):
    text = next(u.text for u in DataDir.read(radio.work / "data" / "train") if len(u.words) > 7)
    sound, model = say_into(tmp_path / "a.wav", text), radio.work / "model"
    (tmp_path / "a.txt").write_text(text)
    assert len(cli("align", "--model", model, sound, tmp_path / "a.txt").stdout.splitlines()) == len(text.split())
    cli("index", sound, "--index", tmp_path / "index.db", "--model", model, "--sources", "speech")
    assert "a.wav" in cli("search", "--index", tmp_path / "index.db", max(text.split(), key=len)).stdout


def test_it_seeds_another_harvest_through_its_network(radio, tmp_path):
    bulletins = Bulletins(tmp_path, "tr")
    bulletins.sounds["seed"] = ""  # so that the news is other news
    bulletins.add("news", 8)
    del bulletins.sounds["seed"]
    bulletins.harvest("--seed-model", radio.work / "model")
    assert (tmp_path / "exp" / "seed" / "encoder.json").exists() and not (tmp_path / "data" / "paired").exists()
    assert json.loads((tmp_path / "data" / "matched1" / "result.json").read_text())["text_matched"] > 80


def test_a_model_whose_encoder_cannot_be_had_says_what_to_do(radio, tmp_path):
    model = shutil.copytree(radio.work / "model", tmp_path / "model")
    (model / "encoder").mkdir()
    command = ROOT / ".venv" / "bin" / "tickerasr", "transcribe", "--model", model, radio.sounds["no_text"]
    assert "has no config.json" in sh(*command, check=False).stderr
    (model / "encoder.json").write_text("{}")
    with pytest.raises(TickerAsrError, match=r"encoder\.json: is missing or damaged"):
        tickerasr.Recogniser(model)


def test_an_added_recording_is_harvested_by_the_last_judges_and_the_network_learns_on(radio, tmp_path):
    work = shutil.copytree(radio.work, tmp_path / "work")
    shutil.copytree(work / "later", work / "videos", dirs_exist_ok=True)
    (work / "conf" / "self_training.conf").unlink()
    command = ROOT / "run.sh", *radio.options, "--work", work, "--conf", work / "conf", "--videos", work / "videos"

    def is_as_before(name):
        return (work / name).read_bytes() == (radio.work / name).read_bytes()

    assert "only those are harvested" in sh(*command, timeout=900).stderr
    before, after = (DataDir.read(each / "data" / "harvested") for each in (radio.work, work))
    assert [u for u in after if u.recording != "friday"] == before.utterances
    result = radio.score("friday", work / "data" / "harvested")
    assert result["harvested"] > 85 and result["wrong"] < 3
    assert all(map(is_as_before, ["exp/judges2/0/network.npz", "exp/tri/final.mdl", "data/dev/text", "data/test/text"]))
    assert is_as_before("data/test_whole/text")
    assert not is_as_before("exp/nnet/network.npz") and is_as_before("exp/nnet/tree")
    steps = [json.loads((each / "exp/nnet/history.json").read_text())[-1]["step"] for each in (radio.work, work)]
    assert steps[1] < steps[0] / 2

    network = (work / "model" / "network.npz").stat().st_mtime_ns
    (work / "videos" / "music.wav").unlink()
    sh(*command, timeout=900)
    assert (work / "model" / "network.npz").stat().st_mtime_ns == network and (work / "exp/tri/final.mdl").exists()
