"""The pretrained encoder: its values, where it comes from, and what is kept of it."""

import io
import json
import os
import shutil

import numpy as np
import onnx
import pytest

from encoder_inputs import TINY, chirps, small_conformer
from helpers import ROOT, sh, write_confs
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import write_wav
from tickerasr.runs.identity import claim
from tickerasr.speech.encoder.checkpoint import find_checkpoint
from tickerasr.speech.encoder.encoding import ROW_SAMPLES, Encoder, windows
from tickerasr.speech.encoder.graph import INPUT, Graph
from tickerasr.speech.encoder.hub import DEFAULT, DEFAULT_REVISION
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import Encodings

# From transformers 5.27.1: the first, middle and last rows, and the first, eighth and last channels.
WHISPER_LAYER_3 = [[-1.1451, 0.0317, 1.1531], [0.7914, 0.5124, 0.3667], [0.0949, -5.9819, 1.0419]]
CONFORMER_LAYER_2 = [[-1.5584, 1.2104, 1.7228], [-1.5666, 1.8016, 1.5912], [-1.2802, 1.7084, 1.5737]]


def some_of(values):
    return values[[0, len(values) // 2, -1]][:, [0, 7, -1]]


@pytest.fixture(scope="module")
def tiny():
    return find_checkpoint(TINY)


@pytest.fixture
def offline(tmp_path):
    return {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path / "hub"), "TICKERASR_ENCODER": ""}


def test_whisper_gives_its_makers_values_and_nearly_those_in_eight_bits(tiny):
    below, exact = Session(tiny, [2, 3], 1, exact=True)(chirps(30))
    assert some_of(exact) == pytest.approx(np.array(WHISPER_LAYER_3), abs=0.005)
    assert some_of(below) != pytest.approx(np.array(WHISPER_LAYER_3), abs=0.1)
    (quantised,) = Session(tiny, [3], 1)(chirps(30))
    assert 0 < np.linalg.norm(quantised - exact) < 0.15 * np.linalg.norm(exact)


def test_two_eight_bit_products_fit_in_the_sixteen_bits_that_avx2_adds_them_in():
    """Processors with VNNI add in 32 bits, so on them the encoder's values would not show an overflow."""
    graph = Graph(lambda name: np.ones((4, 8), np.float32), lambda name: False, True, io.BytesIO(), "weights")
    model = onnx.load_from_string(graph.serialised([graph.linear(INPUT, "layer")]))
    (weights,) = (each for each in map(onnx.numpy_helper.to_array, model.graph.initializer) if each.dtype == np.int8)
    assert 2 * np.iinfo(np.uint8).max * int(weights.max()) <= np.iinfo(np.int16).max


def test_a_conformer_gives_its_makers_values(tmp_path):
    (values,) = Session(find_checkpoint(str(small_conformer(tmp_path))), [2], 1, exact=True)(chirps(2))
    assert some_of(values) == pytest.approx(np.array(CONFORMER_LAYER_2), abs=0.002)


@pytest.mark.parametrize("seed", range(12))
def test_windows_give_each_row_once_from_its_own_sound(seed):
    rng = np.random.default_rng(seed)
    sound = rng.integers(-999, 999, rng.choice([0, 100, 320 * 1001, 320 * 1500, rng.integers(2_000_000)]), np.int16)
    found = list(windows(np.split(sound, np.sort(rng.integers(len(sound) + 1, size=5)))))
    taken = np.concatenate([samples[320 * kept.start : 320 * kept.stop] for samples, kept in found])
    assert np.array_equal(taken, sound[: len(sound) // 320 * 320])
    assert max(len(samples) for samples, _ in found) < 29 * 16000


def test_a_long_sound_is_cut_in_its_pause():
    sound = np.random.default_rng(0).integers(-999, 999, 16000 * 35, np.int16)
    sound[16000 * 17 : 16000 * 17 + 4000] = 0
    assert 17 <= next(windows([sound]))[1].stop / 50 <= 17.25


@pytest.mark.parametrize("kind", ["whisper", "conformer"])
def test_any_length_and_rate_gives_a_row_every_20_ms(tiny, tmp_path, kind):
    encoder = Encoder(EncoderSpec.of(TINY if kind == "whisper" else str(small_conformer(tmp_path))), 2)
    sounds = {"none": chirps(0), "blip": chirps(0.03), "silence": np.zeros(16000, np.int16), "long": chirps(21)}
    rows = dict(encoder.utterances(sounds.items()))
    assert {key: len(each) for key, each in rows.items()} == {"none": 0, "blip": 1, "silence": 50, "long": 1050}
    assert all(np.isfinite(each).all() for each in rows.values())
    assert len(dict(encoder.utterances([("telephone", chirps(1))], 8000))["telephone"]) == 100


def test_short_sounds_are_heard_together_and_each_keeps_its_own_rows():
    encoder = Encoder(EncoderSpec.of(TINY), 2)
    rng = np.random.default_rng(0)
    sounds = [rng.normal(0, 2000, rows * ROW_SAMPLES + 7).astype(np.int16) for rows in (150, 0, 400, 30)]
    found = list(encoder.utterances(enumerate(sounds)))
    assert [(key, len(rows)) for key, rows in found] == [(0, 150), (1, 0), (2, 400), (3, 30)]
    ((_, whole),) = encoder.utterances([("", np.concatenate([sounds[0][:-7], sounds[2]]))])
    assert np.array_equal(whole[150:], found[2][1])
    # The last is alone, and is heard as if a long silence followed it.
    ((_, filled),) = encoder.utterances([("", np.pad(sounds[3], (0, 468 * ROW_SAMPLES - 7)))])
    assert np.array_equal(filled[:30], found[3][1])


@pytest.mark.parametrize("size", [0, 999])
def test_a_cached_graph_that_is_cut_short_is_made_again(tiny, tmp_path, monkeypatch, size):
    monkeypatch.setattr("tickerasr.speech.encoder.runtime.cache_folder", lambda: tmp_path)
    Session(tiny, [1], 1)
    (graph,) = tmp_path.rglob("*.onnx")
    whole = graph.stat().st_size
    os.truncate(graph, size)
    Session(tiny, [1], 1)
    assert graph.stat().st_size == whole


def test_a_recording_is_encoded_once_whichever_directories_have_it(tiny, tmp_path):
    def encode(name, **recordings):
        DataDir([Utterance(key, key, key) for key in recordings], recordings).write(tmp_path / name)
        return sh(ROOT / "steps" / "encode.py", "encoder", name, "store", cwd=tmp_path).stderr

    sh(ROOT / "utils" / "choose_encoder.py", "--encoder", TINY, tmp_path / "encoder")
    for name, seconds in (("a", 6), ("copy", 6), ("b", 12)):
        write_wav(tmp_path / f"{name}.wav", [chirps(seconds)])
    assert "encoding 0.1 minutes" in encode("one", a="a.wav")
    assert "encoding 0.2 minutes" in encode("two", b="b.wav", copy="copy.wav")
    stored = Encodings.of_data(tmp_path / "two")
    ((_, whole),) = Encoder(stored.encoder, 1).utterances([("copy", chirps(6))])
    assert np.array_equal(stored.rows("copy", 2.0, 1.0), whole[100:150])
    os.truncate(stored.files["copy"], 2 * stored.width)
    assert Encodings.of_data(tmp_path / "one") is None and "encoding 0.1 minutes" in encode("one", a="a.wav")
    assert len(stored.rows("copy", 0.0, 3.0)) == 150
    shutil.rmtree(tmp_path / "store")
    assert Encodings.of_data(tmp_path / "one") is None and "encoding 0.1 minutes" in encode("one", a="a.wav")


def test_a_folder_serves_as_the_name_does_and_other_weights_are_refused(tiny, tmp_path):
    folder = shutil.copytree(tiny.folder, tmp_path / "my encoder")
    spec = EncoderSpec.of(str(folder))
    assert spec == EncoderSpec.of(TINY) and len(EncoderSpec.of(TINY).revision) == 40
    spec.write(tmp_path / "model")
    folder.rename(tmp_path / "moved")
    with pytest.raises(TickerAsrError, match=r"model\.safetensors into .*model/encoder"):
        EncoderSpec.read(tmp_path / "model").checkpoint()
    own = (tmp_path / "moved").rename(tmp_path / "model" / "encoder")
    assert EncoderSpec.read(tmp_path / "model").checkpoint().folder == own
    small_conformer(own)
    with pytest.raises(TickerAsrError, match="its weights are not those of"):
        EncoderSpec.read(tmp_path / "model").checkpoint()


def test_without_the_hub_the_default_stops_the_run_and_a_demonstration_never_asks(tmp_path, offline):
    command = ROOT / "utils" / "choose_encoder.py", tmp_path / "exp" / "encoder"
    for _ in ("a first run", "a repeated one"):
        done = sh(*command, env=offline, check=False)
        assert done.returncode and not done.stdout and "give --encoder none" in done.stderr
        EncoderSpec(DEFAULT, DEFAULT_REVISION, "0", (10,)).write(tmp_path / "exp" / "encoder")
    claim(tmp_path, "demonstration", "tr")
    done = sh(*command, env=offline)
    assert not done.stdout and not done.stderr


@pytest.mark.parametrize(
    ("encoder", "message"),
    [
        (TINY, "could not be downloaded"),
        ("/no/such/folder", "neither a folder nor a name"),
        ("empty", "has no config.json"),
        ("text", "it is a bert model"),
        ("cut", "model.safetensors: is damaged"),
        ("shallow", "has only 2 layers"),
    ],
)
def test_a_named_encoder_that_cannot_be_had_stops_the_run_at_once(tmp_path, offline, encoder, message):
    (tmp_path / "empty").mkdir()
    (small_conformer(tmp_path / "text") / "config.json").write_text(json.dumps({"model_type": "bert"}))
    (small_conformer(tmp_path / "cut") / "model.safetensors").write_bytes(b"\x08" + bytes(20))
    small_conformer(tmp_path / "shallow")
    conf = write_confs(tmp_path / "conf", encoder="--layers=3" * (encoder == "shallow"))
    options = "--work", "work", "--conf", conf, "--encoder", encoder
    done = sh(ROOT / "run.sh", *options, cwd=tmp_path, env=offline, check=False)
    assert done.returncode and message in done.stderr and "stage 0" not in done.stderr
