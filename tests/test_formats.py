import pickle
import random
from pathlib import Path

import numpy as np
import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats import archive, topology
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice, read_lattices, write_lattices
from tickerasr.kaldi.formats.lexicon import Pronunciation, read_lexicon
from tickerasr.kaldi.formats.model import Gmms, Model, Transitions
from tickerasr.kaldi.formats.topology import Topology
from tickerasr.kaldi.formats.tree import PDF_CLASS, Split, Tree


def write(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name.replace("_scp", ".scp")).write_text(text)
    return folder


def random_tree(rng):
    pdfs = iter(range(999))

    def node(depth):
        if not depth or rng.random() < 0.2:
            return next(pdfs)
        return Split(
            rng.choice([PDF_CLASS, 0, 1, 2]), frozenset(rng.sample(range(5), 2)), node(depth - 1), node(depth - 1)
        )

    return Tree(3, 1, node(5))


def random_model(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    shapes = [
        topology.left_to_right(3),
        topology.silence(),
        (topology.State(0, ((0, 0.25), (1, 0.625), (2, 0.125))), topology.State(1, ((1, 0.25), (2, 0.75)))),
        topology.doubled(2),
    ]
    tree = random_tree(rng)
    sizes = numbers.integers(1, 4, tree.num_pdfs)
    gmms = Gmms(
        np.cumsum([0, *sizes]),
        np.repeat(1 / sizes, sizes),
        numbers.normal(size=(sizes.sum(), 3)),
        numbers.uniform(0.5, 2, (sizes.sum(), 3)),
    )
    return Model(
        Transitions.untrained(Topology({phone: rng.choice(shapes) for phone in range(1, 5)}), tree), gmms
    ), tree


@pytest.mark.parametrize("seed", range(10))
def test_models_trees_and_topologies_survive_writing(tmp_path, seed):
    model, tree = random_model(seed)
    model.write(tmp_path / "final.mdl")
    (tmp_path / "tree").write_bytes(tree.to_bytes())
    (tmp_path / "topo").write_text(model.transitions.topology.to_text())
    again = Model.read(tmp_path / "final.mdl")
    assert Tree.read(tmp_path / "tree") == tree
    assert Topology.read(tmp_path / "topo") == again.transitions.topology == model.transitions.topology
    assert np.array_equal(again.transitions.triples, model.transitions.triples)
    assert np.allclose(again.gmms.means, model.gmms.means, atol=1e-5)
    assert np.allclose(again.gmms.variances, model.gmms.variances)


@pytest.mark.parametrize("seed", range(30))
def test_a_cut_off_model_or_tree_is_refused_by_name(tmp_path, seed):
    model, tree = random_model(seed)
    model.write(tmp_path / "whole")
    for kind, data in ((Model, (tmp_path / "whole").read_bytes()), (Tree, tree.to_bytes())):
        (tmp_path / "cut").write_bytes(data[: random.Random(seed).randrange(len(data) - 1)])
        with pytest.raises(TickerAsrError, match="cut: is not a whole Kaldi"):
            kind.read(tmp_path / "cut")


@pytest.mark.parametrize("seed", range(10))
def test_lattices_survive_writing(tmp_path, seed):
    rng = random.Random(seed)
    states = [
        [
            Arc(rng.randint(at + 1, 6), rng.randint(0, 9), rng.randint(0, 9) / 4, -1.5, (3,) * rng.randint(0, 4))
            for _ in range(3)
        ]
        for at in range(6)
    ]
    lattice = Lattice.sorted([*states, [Arc(END, 0, 0.5, 2.0, (1, 2))]])
    write_lattices(tmp_path / "lat.gz", [("ş", lattice), ("empty", Lattice([]))])
    assert list(read_lattices(tmp_path / "lat.gz")) == [("ş", lattice), ("empty", Lattice([]))]


def test_archives_keep_pixels_and_floats_exactly_and_refuse_a_part(tmp_path):
    matrices = {"pixels": np.arange(256, dtype=np.uint8).reshape(32, 8), "none": np.zeros((0, 3)), "floats": np.eye(3)}
    offsets = archive.write_matrices(tmp_path / "a.ark", matrices.items())
    for key, matrix in matrices.items():
        assert np.array_equal(archive.load_matrix(f"{tmp_path}/a.ark:{offsets[key]}"), matrix)
    (tmp_path / "a.ark").write_bytes((tmp_path / "a.ark").read_bytes()[:-1])
    with pytest.raises(TickerAsrError, match="no whole matrix"):
        archive.load_matrix(f"{tmp_path}/a.ark:{offsets['floats']}")


def test_an_archive_can_neither_run_a_command_nor_unpickle(tmp_path):
    (tmp_path / "a.ark").write_bytes(b"PKL" + pickle.dumps(np.eye(2)))
    for location in (f"{tmp_path}/a.ark:0", f"touch {tmp_path}/ran |", f"touch {tmp_path}/ran |:0"):
        with pytest.raises(TickerAsrError):
            archive.load_matrix(location)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("seed", range(10))
def test_data_directories_survive_writing_and_splitting(tmp_path, seed):
    rng = random.Random(seed)
    speakers = ["1", "13", "Š"][: rng.randint(1, 3)]
    utterances = [
        Utterance(f"{s}-{n}", s, "rec", n * 2.0, n * 2 + 1.5, rng.choice(["", "a b", "Š"]))
        for s in speakers
        for n in range(4)
    ]
    data = DataDir(utterances, {"rec": "/some where/a.wav "})
    data.write(tmp_path)
    assert DataDir.read(tmp_path, need=("text", "wav.scp")) == data
    count = rng.randint(1, 20)
    assert len(data.split(count)) <= count
    assert [utterance for part in data.split(count) for utterance in part] == utterances


def test_an_untidy_data_directory_is_read(tmp_path):
    write(tmp_path, utt2spk="13_1 13\r\n\r\n1_2\t1", segments="1_2 r 0 -1\n13_1 r 1 2 A\n", wav_scp="r a.wav\n")
    assert [(u.id, u.end) for u in DataDir.read(tmp_path)] == [("13_1", 2.0), ("1_2", None)]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"utt2spk": "a s\nb s t\n"}, "utt2spk:2: expected"),
        ({"utt2spk": "a s\na t\n"}, "utt2spk:2: a is also on line 1"),
        ({"utt2spk": "a s\n", "segments": "a r 2 1\n"}, "segments:1: it must end after"),
        ({"utt2spk": "a s\n", "segments": "a r 0 1,5\n"}, "segments:1: '1,5' is not a number"),
        ({"utt2spk": "c s\n"}, "text: has no line for c"),
        ({}, "has no utt2spk"),
    ],
)
def test_a_faulty_data_directory_names_file_and_line(tmp_path, files, message):
    with pytest.raises(TickerAsrError, match=message):
        DataDir.read(write(tmp_path, text="a x\nb y\n", **files), need=("text",))


def test_any_file_name_gets_a_distinct_plain_id():
    names = [
        "a/news.mp4",
        "b/news.mp4",
        "a/news.ts",
        "-rf x .mp4",
        "rf x.mp4",
        "ş:'\"\n.mp4",
        "....mp4",
        "News2.mp4",
        "news2.avi",
    ]
    ids = file_ids(map(Path, names), prefixes=True)
    assert len({key.casefold() for key in ids}) == len(names)
    assert all(key.replace("_", "").replace(".", "").isalnum() for key in ids)
    assert sorted(f"{key}-1" for key in ids) == [f"{key}-1" for key in sorted(ids)]


def test_lexicons(tmp_path):
    (tmp_path / "l").write_text(";;; comment\nREAD  R IY1 D\nREAD(2) R EH1 D\n<s> SIL\n")
    assert read_lexicon(tmp_path / "l", fold=str.lower) == {
        "read": [Pronunciation(("R", "IY1", "D")), Pronunciation(("R", "EH1", "D"))]
    }
    (tmp_path / "l").write_text("a 0.5 A\nb 1 B\n")
    assert read_lexicon(tmp_path / "l")["a"] == [Pronunciation(("A",), 0.5)]
    for text, message in (
        ("a A\nb\n", "l:2: b has no phones"),
        ("a 1.5 A\n", "l:1: the probability"),
        ("a #1\n", "l:1: .*reserved"),
    ):
        (tmp_path / "l").write_text(text)
        with pytest.raises(TickerAsrError, match=message):
            read_lexicon(tmp_path / "l")
