"""The normalised text of an open vocabulary on disk, so that each kind of LM is made without reading it again."""

from pathlib import Path

from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.open_vocabulary import Material


def write_material(material: Material, folder: Path) -> None:
    corpora = [material.development, material.transcripts, *material.texts]
    write_arrays(folder / "tokens.npz", {str(at): corpus.tokens for at, corpus in enumerate(corpora)})
    for at, corpus in enumerate(corpora):
        write_lines(folder / f"words.{at}", corpus.words)
    write_lines(folder / "listed", (f"{word} {share:.4g}" for word, share in material.listed.items()))
    write_lines(folder / "extra", sorted(material.extra))
    write_lines(folder / "private", (str(at) for at, corpus in enumerate(corpora) if corpus.private))


def read_material(folder: Path) -> Material:
    tokens = read_arrays(folder / "tokens.npz")
    corpora = [Corpus(list(read_lines(folder / f"words.{at}")), each) for at, each in tokens.items()]
    for at in map(int, read_lines(folder / "private")):
        corpora[at] = corpora[at].as_private()
    listed = {word: float(share) for word, share in map(str.split, read_lines(folder / "listed"))}
    return Material(corpora[1], corpora[2:], corpora[0], listed, set(read_lines(folder / "extra")))
