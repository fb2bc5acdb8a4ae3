"""An encoder's files: as the Hub sends them, as trainers save them, and as a model that is passed on names them."""

import hashlib
import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file

from encoder_inputs import chirps, small_conformer
from helpers import ROOT, STORED, sh
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.languages.language import load_language
from tickerasr.runs.export.card_parts import encoder_in
from tickerasr.speech.encoder.checkpoint import find_checkpoint
from tickerasr.speech.encoder.hub import DEFAULT
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.recognition.bundle import write_bundle
from tickerasr.speech.recognition.confidence import Calibration

WEIGHTS = "model.safetensors"
QUERY = "encoder.layers.0.self_attn.linear_q"


def resaved(folder, change):
    save_file(change(load_file(small_conformer(folder) / WEIGHTS)), folder / WEIGHTS)
    return folder


def in_parts(folder):
    tensors = load_file(small_conformer(folder) / WEIGHTS)
    (folder / WEIGHTS).unlink()
    places = {name: f"model-0000{1 + at % 2}-of-00002.safetensors" for at, name in enumerate(tensors)}
    for file in set(places.values()):
        save_file({name: tensors[name] for name in tensors if places[name] == file}, folder / file)
    write_json(folder / "model.safetensors.index.json", {"weight_map": places})
    return folder


def heard(folder):
    spec = EncoderSpec.of(str(folder))
    return Session(spec.checkpoint(), [2], 1)(chirps(1))[0]


class Hub(BaseHTTPRequestHandler):
    """Serves `server.folder` as any model. The next `server.faults` downloads of its weights have a wrong byte."""

    def do_HEAD(self):
        self.server.asked.append((self.path, self.headers["User-Agent"]))
        path = self.server.folder / self.path.rpartition("/")[2]
        data = path.read_bytes() if path.is_file() else b""
        self.send_response(200 if data else 404)
        found = {"ETag": f'"{hashlib.sha256(data).hexdigest()}"'} if data else {"X-Error-Code": "EntryNotFound"}
        for name, value in (found | {"X-Repo-Commit": "a" * 40, "Content-Length": len(data)}).items():
            self.send_header(name, value)
        self.end_headers()
        return data

    def do_GET(self):
        data = self.do_HEAD()
        if self.path.endswith(WEIGHTS) and self.server.faults:
            self.server.faults -= 1
            data = data[:-1] + bytes([data[-1] ^ 1])
        self.wfile.write(data)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def hub(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.folder, server.faults, server.asked = small_conformer(tmp_path / "served"), 0, []
        env = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path / "home")}
        env |= {"HF_HUB_CACHE": str(tmp_path / "hub"), "HF_HUB_OFFLINE": "0", "no_proxy": "127.0.0.1"}
        script = ROOT / "utils" / "choose_encoder.py"
        server.choose = lambda name, **options: sh(script, "--encoder", name, tmp_path / "out", env=env, **options)
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield server
        server.shutdown()


def test_a_download_with_wrong_bytes_is_fetched_again_and_so_is_a_damaged_cache(hub, tmp_path):
    right = (hub.folder / WEIGHTS).read_bytes()
    hub.faults = 2
    assert "has the wrong SHA-256" in hub.choose("some/one", check=False).stderr and not (tmp_path / "out").exists()
    assert "downloaded again" in hub.choose("some/one").stderr
    assert read_json(tmp_path / "out" / "encoder.json")["sha256"] == hashlib.sha256(right).hexdigest()
    (link,) = (tmp_path / "hub").glob(f"*/snapshots/*/{WEIGHTS}")
    assert link.read_bytes() == right


def test_the_defaults_digest_is_ours_whatever_the_hub_states(hub):
    done = hub.choose("auto", check=False)
    assert done.returncode and f"{DEFAULT} arrives damaged" in done.stderr and "--encoder none" in done.stderr


def test_several_files_are_downloaded_once_and_the_hub_is_sent_nothing_else(hub, tmp_path):
    hub.folder = in_parts(tmp_path / "parts")
    hub.choose("some/one")
    assert EncoderSpec.read(tmp_path / "out") == EncoderSpec.of(str(hub.folder))
    assert all(path.startswith("/some/one/resolve/") and agent.count(";") == 2 for path, agent in hub.asked)
    hub.asked.clear()
    hub.choose("some/one")
    assert not hub.asked


@pytest.mark.parametrize(
    "name",
    ["base_model.model.wav2vec2_bert.{}", "_orig_mod.{}", "module._orig_mod.base_model.model.{}", None],
)
def test_weights_load_under_a_wrappers_names_and_from_several_files(tmp_path, name):
    def renamed(tensors):
        return {name.format(key): values for key, values in tensors.items()}

    other = resaved(tmp_path / "other", renamed) if name else in_parts(tmp_path / "other")
    assert np.array_equal(heard(other), heard(small_conformer(tmp_path / "plain")))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda old: old | {f"{QUERY}.lora_A.default.weight": np.ones((2, 32), np.float32)}, "adapter is not merged"),
        (lambda old: {key.replace(QUERY, f"{QUERY}.base_layer"): old[key] for key in old}, "adapter is not merged"),
        (lambda old: old | {f"{QUERY}.weight": np.ones((32, 32), np.int8)}, r"quantised.*linear_q\.weight is I8"),
        (lambda old: old | {f"{QUERY}.qweight": np.ones((4, 32), np.int32)}, "quantised"),
        (lambda old: {f"student.{key}": old[key] for key in old}, "no tensor of its weights is the encoder's"),
    ],
)
def test_weights_that_would_give_wrong_values_are_refused(tmp_path, change, cause):
    with pytest.raises(TickerAsrError, match=cause):
        heard(resaved(tmp_path, change))


def test_the_cause_is_named_for_an_adapters_folder_and_for_a_missing_part(tmp_path):
    write_json(small_conformer(tmp_path / "lora") / "adapter_config.json", {"peft_type": "LORA"})
    with pytest.raises(TickerAsrError, match="adapter beside its weights"):
        heard(tmp_path / "lora")
    (tmp_path / "lora" / WEIGHTS).unlink()
    with pytest.raises(TickerAsrError, match="only a LoRA"):
        heard(tmp_path / "lora")
    (in_parts(tmp_path / "parts") / "model-00002-of-00002.safetensors").unlink()
    with pytest.raises(TickerAsrError, match="has no model-00002-of-00002"):
        heard(tmp_path / "parts")


def test_a_model_holds_no_path_of_its_encoder_yet_finds_it(tmp_path, monkeypatch):
    def found(model):
        return EncoderSpec.read(model).checkpoint().folder

    def empty_the_cache():
        shutil.rmtree(tmp_path / "cache", ignore_errors=True)

    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path / "cache"))
    folder = small_conformer(tmp_path / "private" / "tuned")
    (folder / "README.md").write_text("---\nlicense: mit\n---\n")
    exp = tmp_path / "work" / "exp"
    system = shutil.copytree(STORED.with_name("format3") / "model", exp / "nnet")
    for place in (exp / "encoder", system):
        EncoderSpec.of(str(folder)).write(place)
    assert found(system) == folder  # with its path, as earlier releases' models have it

    model = tmp_path / "work" / "model"
    model.mkdir()
    lang = shutil.copytree(system, exp / "lang", ignore=shutil.ignore_patterns("*.json"))
    confs = system / "mfcc.conf", system / "decode.conf"
    write_bundle(system, system, lang, *confs, load_language("tr"), Weights(10), model, Calibration())
    assert not [path for path in model.rglob("*") if path.is_file() and bytes(tmp_path) in path.read_bytes()]
    assert json.loads((model / "encoder.json").read_text())["name"] == "tuned"
    empty_the_cache()
    assert encoder_in(model) == "a local folder, `tuned`. Its licence is mit." and found(model) == folder
    moved = model.rename(tmp_path / "moved")
    assert found(moved) == folder
    empty_the_cache()
    with pytest.raises(TickerAsrError, match=r"not found on this computer.*moved/encoder"):
        found(moved)
    shutil.copytree(folder, moved / "encoder")
    assert found(moved) == find_checkpoint(str(moved / "encoder")).folder
