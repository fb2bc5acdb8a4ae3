"""The packaged network's file, and the training that makes one."""

import itertools

import numpy as np
import pytest

from tickerasr.files import read_json
from tickerasr.languages.language import load_language
from tickerasr.languages.language_files import LANGUAGES
from tickerasr.pictures.glyphs import train
from tickerasr.pictures.glyphs.examples import Example
from tickerasr.pictures.glyphs.lessons import Syllabus, as_lines
from tickerasr.pictures.glyphs.marks import in_slots, parted, with_their_marks
from tickerasr.pictures.glyphs.network import GlyphNetwork, log_sum
from tickerasr.pictures.glyphs.scripts import (
    EUROPEAN,
    FAMILIES,
    NETWORKS,
    PACKAGED,
    Scripts,
    all_packaged,
    packaged_scripts,
)
from tickerasr.pictures.ticker.fonts import DEMONSTRATION_FAMILY

SCRIPTS = Scripts.read(EUROPEAN)
NETWORK = GlyphNetwork.read(PACKAGED)


def test_it_matches_its_descriptions_and_has_not_seen_the_fonts_that_test_it():
    assert NETWORK.layout.names == Syllabus({each.path: [] for each in all_packaged()}, [], []).layout.names
    families = read_json(FAMILIES)["european"]
    assert len(families) > 100
    assert not {DEMONSTRATION_FAMILY, "Arimo", "Open Sans", "League Spartan", "DejaVu Sans"} & set(families)
    assert sum(path.stat().st_size for path in NETWORKS.iterdir()) < 5e6


def test_it_knows_our_languages_but_not_every_alphabet():
    assert all(packaged_scripts(load_language(path.stem)) for path in LANGUAGES.glob("*.toml"))
    known = {code: packaged_scripts(load_language(code)) for code in ("yo", "ab", "ti", "iu", "shn", "dz", "zgh")}
    names = [each and each.path.stem for each in known.values()]
    assert names == ["european", "european", "ethiopic", "syllabics", "myanmar", "tibetan", None]
    assert [SCRIPTS.shape(letter) for letter in "аёΟжș"] == list("aëOжş")


def test_a_letter_is_its_base_and_its_marks():
    assert with_their_marks("o\u0300\u0323ɛ́ m̃") == ["ọ̀", "ɛ́", " ", "m̃"]
    assert parted("ợ") == ("ơ", "\u0323") and parted("ऩ") == ("ऩ", "")
    assert in_slots(parted("ậ")[1] + "\u0301") == ["\u0302", "\u0301", "\u0323"]
    assert in_slots("\u0323\u0331") is None
    assert len(NETWORK.layout.parts("ŋ̰̂́")) == 4


def test_the_loss_is_the_sum_over_all_placings():
    frames = np.random.default_rng(0).integers(0, 255, (18, 40), np.uint8)
    batch = as_lines([Example(["l", "ɛ́"], frames, np.array([[0.0, 9], [9, 18]]))], SCRIPTS, NETWORK.layout)
    features = NETWORK.describe(frames)
    steps = len(features)
    columns = np.column_stack([NETWORK.column(shape) for shape in ("", "l", "ɛ́")])
    scores = features @ columns - log_sum(NETWORK.bare_scores(features))
    glyph_costs, boundary_costs = (np.array(each[0]) for each in train.placing_costs(batch, steps))
    totals = []
    for moves in itertools.combinations(range(steps), 4):  # into l, a boundary, the other, and a boundary
        states = np.searchsorted(moves, np.arange(steps), "right")
        glyphs = scores[np.arange(steps), (states + 1) // 2] - glyph_costs[np.arange(steps), states // 2]
        totals.append(np.where(states % 2, glyphs, scores[:, 0] - boundary_costs).sum())
    cost = float(train.loss(NETWORK.layout, NETWORK.tdnn.weights, batch)[0])
    assert cost == pytest.approx(-np.logaddexp.reduce(totals) / 2, rel=1e-3)


def test_its_file_keeps_what_a_channel_taught_it(tmp_path):
    taught = GlyphNetwork(NETWORK.tdnn, NETWORK.layout, {"": NETWORK.column(""), "ɛ́": NETWORK.column("ɛ́") + 1})
    taught.write(tmp_path / "network.npz")
    stored = GlyphNetwork.read(tmp_path / "network.npz")
    assert stored.adapted["ɛ́"] == pytest.approx(taught.adapted["ɛ́"], abs=0.02)
    assert stored.last_layer == pytest.approx(NETWORK.last_layer, abs=1e-5)
