"""The packaged network's file, and the training that makes one."""

import itertools

import numpy as np
import pytest

from tickerasr.languages.language import load_language
from tickerasr.languages.language_files import LANGUAGES
from tickerasr.pictures.glyphs import train
from tickerasr.pictures.glyphs.examples import COLUMNS, Example, Examples
from tickerasr.pictures.glyphs.network import GlyphNetwork, inputs_of, log_softmax
from tickerasr.pictures.glyphs.scripts import NETWORKS, Scripts, packaged_scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.ticker.fonts import DEMONSTRATION_FAMILY, packaged_face

SCRIPTS = Scripts.read(NETWORKS / "european.toml")
NETWORK = GlyphNetwork.read(SCRIPTS.network)


def test_it_matches_its_description_and_has_not_seen_the_fonts_that_test_it():
    assert NETWORK.shapes == SCRIPTS.shapes and len(NETWORK.families) > 100
    assert not {DEMONSTRATION_FAMILY, "Arimo", "Open Sans", "League Spartan"} & set(NETWORK.families)
    assert sum(path.stat().st_size for path in NETWORKS.iterdir()) < 5e6


def test_it_knows_our_languages_but_not_every_alphabet():
    assert all(packaged_scripts(load_language(path.stem)) for path in LANGUAGES.glob("*.toml"))
    assert packaged_scripts(load_language("ka")) is None
    assert [SCRIPTS.shape(letter) for letter in "аёΟжș"] == list("aëOжş")


def test_the_loss_is_the_sum_over_all_placings():
    frames = np.random.default_rng(0).integers(0, 255, (COLUMNS, 32), np.uint8)
    batch = train.batch_of([Example("ll", frames, np.array([[0.0, 9], [9, 18]]))], SCRIPTS)
    steps = 6
    cut = {name: getattr(batch, name)[:, :steps] for name in ("inputs", "glyph_costs", "boundary_costs")}
    batch = batch._replace(**cut)
    scores = log_softmax(NETWORK.tdnn.head("glyphs", NETWORK.tdnn.hidden(inputs_of(frames[None])[:, :steps]))[0])
    totals = []
    for moves in itertools.combinations(range(steps), 4):  # into l, a boundary, l, and a boundary
        states = np.searchsorted(moves, np.arange(steps), "right")
        glyphs = scores[:, batch.labels[0, 0]] - batch.glyph_costs[0, np.arange(steps), states // 2]
        totals.append(np.where(states % 2, glyphs, scores[:, 0] - batch.boundary_costs[0]).sum())
    assert float(train.loss(NETWORK.tdnn.weights, batch)[0]) == pytest.approx(
        -np.logaddexp.reduce(totals) / 2, rel=1e-3
    )


@pytest.mark.slow
def test_training_learns_and_its_file_keeps_that(tmp_path, monkeypatch):
    monkeypatch.setattr(train, "_BATCHES_A_ROUND", 12)
    monkeypatch.setattr(train, "_WIDTH", 48)
    scripts = Scripts(**vars(Scripts.read(SCRIPTS.path)) | {"wordlists": {"en": 1}})
    fonts = [Font(packaged_face("Inter").path)]
    network = train.train_glyph_network(scripts, fonts, 576, tmp_path)
    network.write(tmp_path / "glyphs.npz")
    batch = train.batch_of(Examples(scripts, fonts, 99)(8), scripts)
    weights = (
        train._first_weights(scripts, None),
        network.tdnn.weights,
        GlyphNetwork.read(tmp_path / "glyphs.npz").tdnn.weights,
    )
    before, after, stored = (float(train.loss(each, batch)[0]) for each in weights)
    assert after < 0.8 * before and stored == pytest.approx(after, rel=0.01)
