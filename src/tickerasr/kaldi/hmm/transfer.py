"""Borrowing another language's model for first alignments, through a map of phones (Scheytt 1997, section 5.2)."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Model, Transitions
from tickerasr.kaldi.formats.tables import read_rows
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.gaussians import gathered
from tickerasr.kaldi.hmm.system import System


def _bare(phone: str) -> str:
    return re.sub(r"_[BEIS]$", "", phone)


def read_phone_map(path: Path, lang: Lang, source_phones: Sequence[str]) -> dict[str, str]:
    """Lines of `our_phone their_phone`. A phone that both languages have needs no line, and noises go to silence."""
    theirs = set(map(_bare, source_phones))
    ours = [_bare(lang.phones[phones[0]]) for phones in lang.lists("sets")]
    mapping = {_bare(lang.phones[phone]): _bare(source_phones[1]) for phone in lang.silence}
    mapping |= {phone: phone for phone in ours if phone in theirs}
    for number, phone, other in read_rows(path):
        if not phone.startswith("#"):
            other = other.partition(" #")[0].strip()
            if other not in theirs:
                raise TickerAsrError(f"{path}:{number}: the other model has no phone {other!r}. See its phones.txt.")
        mapping[phone] = other
    missing = [phone for phone in ours if phone not in mapping]
    if missing:
        raise TickerAsrError(f"{path}: has no line for {' '.join(missing)}. Add `phone nearest_phone` for each.")
    return mapping


def borrowed_system(source: System, source_phones: Sequence[str], mapping: Mapping[str, str], lang: Lang) -> System:
    """A monophone system for `lang`, in which each state is the busiest like state of the mapped phone."""
    tree = Tree.monophone(lang.topology, lang.lists("sets"))
    ids = source.transitions.ids
    transitions = Transitions.untrained(lang.topology, tree)
    gmms = (source.unadapted or source.model).gmms
    names = np.array(list(map(_bare, source_phones)))[ids.phone]
    donors = {}
    for phone, pdf_class, pdf in zip(
        transitions.ids.phone[1:], transitions.ids.pdf_class[1:], transitions.ids.pdf[1:], strict=True
    ):
        if pdf not in donors:
            own = names == mapping[_bare(lang.phones[phone])]
            place = int((pdf_class + 0.5) / lang.topology.num_pdf_classes(phone) * (ids.pdf_class[own].max() + 1))
            donors[pdf] = max(ids.pdf[own & (ids.pdf_class == place)], key=source.occupancies.__getitem__)
    borrowed = gathered([(gmms, donors[pdf]) for pdf in range(tree.num_pdfs)])
    return System(Model(transitions, borrowed), tree, source.frontend, np.ones(tree.num_pdfs))
