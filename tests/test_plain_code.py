"""What keeps the code plain: its layers, its one rescorer, and one meaning for two released words."""

import ast
import graphlib
import json
import random
import shutil

import numpy as np
import pytest

from helpers import ROOT, STORED, say_into
from test_reading import clip
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice, read_lattices, write_lattices
from tickerasr.kaldi.lattice.paths import Weights, n_best
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import write_arpa
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.lm_dir import prepare_rescoring
from tickerasr.languages.lm.query import load_kenlm
from tickerasr.languages.lm.rescore import Rescorer, WordLm
from tickerasr.pictures.slides.adapted_model import WithSlide
from tickerasr.speech.recognition.decode import rescore
from tickerasr.work.jobs.runner import Jobs

WORDS = ["<eps>", "a", "b", "c", "d"]
PACKAGE = ROOT / "src" / "tickerasr"
ROOMS = "work timed kaldi languages media speech pictures harvest search runs cli studies"  # as docs/architecture.md


def imports_of(path):
    """Those inside functions too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (each.name.split(".") for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), each.name] for each in node.names)


def test_a_package_imports_only_from_those_before_it():
    order = ROOMS.split()
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(order)
    for path in PACKAGE.glob("*/**/*.py"):
        own, inner, *_ = path.relative_to(PACKAGE).parts
        imports = list(imports_of(path))
        used = {parts[1] for parts in imports if parts[0] == "tickerasr" and parts[1:]} & set(order)
        assert all(order.index(name) <= order.index(own) for name in used), path
        bindings = {parts[0] for parts in imports} & {"kaldi", "kaldi_hmm_gmm", "kaldifst", "kaldi_decoder"}
        assert not bindings or (own, inner) == ("kaldi", "engine"), path


def test_no_modules_import_each_other_in_a_circle():
    paths = {path.relative_to(PACKAGE.parent).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
    needs = {
        module: {tuple(parts[:end]) for parts in imports_of(path) for end in range(2, len(parts) + 1)} & paths.keys()
        for module, path in paths.items()
    }
    assert ("tickerasr", "errors") in needs["tickerasr", "files"]
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(paths)  # a CycleError names the circle


def lm(order, words="abcd"):
    rng = random.Random(order)
    return estimate(Corpus.of([list(words), *(rng.choices(words, k=5) for _ in range(6))]), order)


def every_sentence(length):
    states = [[Arc(at + 1, word, 0.0, 0.0, ()) for word in range(1, 5)] for at in range(length)]
    return Lattice([*states, [Arc(END, 0, 0.0, 0.0, ())]])


def assert_rescored(lattice, old, new, length, within=1e-3):
    old, new = load_kenlm(old), load_kenlm(new)
    paths = n_best(lattice, Weights(1), 2000)
    assert len(paths) == 4**length
    for cost, path in paths:
        text = " ".join(WORDS[word] for word in path)
        assert cost == pytest.approx(np.log(10) * (old.score(text) - new.score(text)), abs=within)


@pytest.mark.parametrize(("old", "new"), [(lm(2), lm(5)), (lm(4), lm(2)), (lm(3), lm(4, "abc"))])
def test_unpruned_rescoring_gives_every_path_kenlms_score_in_few_states(old, new):
    rescored = Rescorer(WordLm(old), WordLm(new), WORDS)(every_sentence(5))
    assert_rescored(rescored, old, new, 5)
    assert len(rescored.states) < 4**4


def test_a_decode_directory_is_rescored_with_an_arpa_file(tmp_path):
    lang, decoded, rescoring, out = (tmp_path / name for name in ("lang", "decode", "rescoring", "out"))
    write_lines(lang / "words.txt", (f"{word} {at}" for at, word in enumerate(WORDS)))
    write_arpa(lm(2), lang / "lm.arpa.gz")
    write_arpa(lm(4), tmp_path / "large.arpa")
    write_lines(decoded / "num_jobs", ["1"])
    write_lines(decoded / "decode.conf", [])
    write_lattices(decoded / "lat.1.gz", [("u", every_sentence(1))])
    prepare_rescoring(lang / "lm.arpa.gz", tmp_path / "large.arpa", load_language("en"), rescoring)
    rescore(decoded, lang, rescoring, out, Jobs(cmd="inline"))
    ((_, rescored),) = read_lattices(out / "lat.1.gz")
    assert_rescored(rescored, lm(2), lm(4), 1, within=5e-3)  # rescoring/ has 16-bit floats


def test_a_slide_is_mixed_into_the_model():
    grams = [("<s>", "a"), ("a", "b")]
    general = 10 ** WordLm(lm(2)).scores(grams)
    assert 10 ** WithSlide(lm(2), ["b", "c"], 0.2).scores(grams) == pytest.approx(0.8 * general + [0, 0.1])


def test_crawl_and_ticker_are_taken_alike(cli, tmp_path):
    video = clip(tmp_path / "news.mkv", ["Snow closed the road to the north", "Prices rose again"])
    assert json.loads(cli("locate", video, "--kind", "ticker").stdout)["bands"]
    assert (
        "closed the road" in cli("read", video, "--lang", "en", "--model", STORED / "glyphs", "--kind", "ticker").stdout
    )
    index = shutil.copy(STORED.with_name("format2") / "index.db", tmp_path)
    found = [cli("search", "--index", index, "الرئيس", "--source", name, check=False) for name in ("crawl", "ticker")]
    assert found[0].stdout == found[1].stdout != ""
    command = "index", say_into(tmp_path / "a.wav", "hava"), "--index", tmp_path / "new.db", "--lang", "tr", "--sources"
    assert "indexed ticker" in cli(*command, "crawl").stdout
