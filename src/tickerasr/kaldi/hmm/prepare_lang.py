"""From a dictionary to a Kaldi lang directory: symbol tables, topology, phone lists and the lexicon FSTs."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats import topology
from tickerasr.kaldi.formats.fst import ARC, write_fst
from tickerasr.kaldi.formats.lexicon import CONTINUES, UNKNOWN, Dictionary
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.settings import Settings, setting

_PLACES = {"_B": "begin", "_E": "end", "_I": "internal", "_S": "singleton"}
_START, _BETWEEN_WORDS, _BEFORE_SILENCE, _AFTER_SILENCE, _INSIDE_WORD = range(5)  # L's fixed states


@dataclass(frozen=True)
class LangOptions(Settings):
    conf = "lang"
    num_states: int = setting(3, 1, 100)
    num_silence_states: int = setting(5, 3, 100)
    doubled_states: bool = False
    silence_probability: float = setting(0.5, 0, 0.999)


class _Entry(NamedTuple):
    word: str
    phones: tuple[str, ...]
    cost: float
    source: int  # the states of L between which it runs
    target: int


def prepare_lang(
    dictionary: Dictionary, options: LangOptions, folder: Path, hmms: Mapping[str, topology.Hmm] | None = None
) -> None:
    """Write a lang directory. Phones get a variant for each place in a word, and the topology in `options`.

    Given `hmms`, each phone has its own topology instead, and no variants: that is for words of one phone each.
    """
    if UNKNOWN not in dictionary.lexicon:
        raise TickerAsrError(f"The lexicon has no {UNKNOWN}. Add a line such as `{UNKNOWN} SPN`.")
    suffixes = [] if hmms else list(_PLACES)
    silent = [phone for line in dictionary.silence for phone in line]
    variants = {phone: [phone + s for s in ["", *suffixes]] for phone in silent}
    variants |= {phone: [phone + s for s in suffixes or [""]] for line in dictionary.nonsilence for phone in line}
    entries = _entries(dictionary, marked=not hmms)
    marks = _disambiguate(entries)
    disambig = [f"#{number}" for number in range(max(marks) + 2)]  # #0 is G's, and the last follows silence
    phones = ["<eps>", *(name for names in variants.values() for name in names), *disambig]
    words = ["<eps>", *sorted(dictionary.lexicon), "#0", "<s>", "</s>"]
    phone_ids, word_ids = ({name: number for number, name in enumerate(names)} for names in (phones, words))

    write_symbols(folder / "phones.txt", phones)
    write_symbols(folder / "words.txt", words)
    write_lines(folder / "oov.txt", [UNKNOWN])
    write_lines(folder / "oov.int", [str(word_ids[UNKNOWN])])
    speech = (topology.doubled if options.doubled_states else topology.left_to_right)(options.num_states)
    shapes = hmms or {p: topology.silence(options.num_silence_states) if p in silent else speech for p in variants}
    by_id = {phone_ids[name]: shapes[phone] for phone, names in variants.items() for name in names}
    write_lines(folder / "topo", [topology.Topology(by_id).to_text()])
    _write_phone_lists(folder / "phones", dictionary, variants, disambig, phone_ids)
    spellings = [("<eps>", (dictionary.optional_silence,)), *((entry.word, entry.phones) for entry in entries)]
    write_lines(folder / "phones/align_lexicon.txt", (f"{w} {w} {' '.join(p)}" for w, p in spellings))
    numbered = ([word_ids[w], word_ids[w], *map(phone_ids.get, p)] for w, p in spellings)
    write_lines(folder / "phones/align_lexicon.int", (" ".join(map(str, row)) for row in numbered))
    write_lines(folder / "phones/wdisambig.txt", ["#0"])
    write_lines(folder / "phones/wdisambig_words.int", [str(word_ids["#0"])])
    write_lines(folder / "phones/wdisambig_phones.int", [str(phone_ids["#0"])])

    pause = phone_ids[dictionary.optional_silence]
    chance = options.silence_probability
    _write_l(folder / "L.fst", entries, phone_ids, word_ids, pause, chance, None)
    marked = [e._replace(phones=(*e.phones, f"#{mark}")) if mark else e for e, mark in zip(entries, marks, strict=True)]
    _write_l(folder / "L_disambig.fst", marked, phone_ids, word_ids, pause, chance, phone_ids[disambig[-1]])


def _entries(dictionary: Dictionary, marked: bool) -> list[_Entry]:
    """Every path through L. A subword can open its word or follow another, with different phone variants."""
    subwords = any(word.endswith(CONTINUES) for word in dictionary.lexicon)
    entries = []
    for word in sorted(dictionary.lexicon):
        target = _INSIDE_WORD if word.endswith(CONTINUES) else _BETWEEN_WORDS
        for source in (_BETWEEN_WORDS, _INSIDE_WORD) if subwords and word != UNKNOWN else (_BETWEEN_WORDS,):
            for phones, probability in dictionary.lexicon[word]:
                if marked:
                    first = 0 if source == _BETWEEN_WORDS else None
                    last = len(phones) - 1 if target == _BETWEEN_WORDS else None
                    phones = tuple(
                        p + ("_I", "_B", "_E", "_S")[(at == first) + 2 * (at == last)] for at, p in enumerate(phones)
                    )
                entries.append(_Entry(word, phones, -math.log(probability), source, target))
    return entries


def _disambiguate(entries: list[_Entry]) -> list[int]:
    """A number for each entry that sounds like another or like the start of another, and 0 for the rest."""
    uses = Counter(entry.phones for entry in entries)
    ordered = sorted(uses)
    prefixes = {a for a, b in itertools.pairwise(ordered) if b[: len(a)] == a}
    given: Counter[tuple[str, ...]] = Counter()
    marks = []
    for entry in entries:
        given[entry.phones] += uses[entry.phones] > 1 or entry.phones in prefixes
        marks.append(given[entry.phones])
    return marks


def _write_phone_lists(
    folder: Path, dictionary: Dictionary, variants: dict[str, list[str]], disambig: list[str], ids: dict[str, int]
) -> None:
    def expanded(lines: list[list[str]]) -> list[list[str]]:
        return [[name for phone in line for name in variants[phone]] for line in lines]

    def write(name: str, lines: list[list[str]], before: str = "", after: list[str] | None = None) -> None:
        for kind, show in (("txt", str), ("int", lambda phone: str(ids[phone]))):
            ends = after or [""] * len(lines)
            rows = (f"{before} {' '.join(map(show, line))} {end}" for line, end in zip(lines, ends, strict=True))
            write_lines(folder / f"{name}.{kind}", map(str.strip, rows))

    silence, speech = (
        [n for line in expanded(part) for n in line] for part in (dictionary.silence, dictionary.nonsilence)
    )
    simple = {"silence": silence, "context_indep": silence, "nonsilence": speech, "disambig": disambig}
    for name, phones in (simple | {"optional_silence": [dictionary.optional_silence]}).items():
        write(name, [[phone] for phone in phones])
        write_lines(folder / f"{name}.csl", [":".join(str(ids[phone]) for phone in phones)])
    sets = expanded(dictionary.silence + dictionary.nonsilence)
    write("sets", sets)
    write("roots", sets, before="shared split")
    places = {
        name: _PLACES.get(name.removeprefix(phone), "singleton") for phone in variants for name in variants[phone]
    }
    places[dictionary.optional_silence] = "nonword"
    places |= {phone: "nonword" for line in dictionary.silence for phone in line if len(variants[phone]) > 1}
    write("word_boundary", [[name] for name in places], after=list(places.values()))
    by_place = [
        [p for p in group if places[p] == place] for group in (speech, silence) for place in sorted({*places.values()})
    ]
    write("extra_questions", expanded(dictionary.questions) + [question for question in by_place if question])


def _write_l(
    path: Path,
    entries: list[_Entry],
    phone_ids: dict[str, int],
    word_ids: dict[str, int],
    pause: int,
    pause_chance: float,
    after_pause: int | None,
) -> None:
    """L, with optional silence between words. With `after_pause`, a disambiguation symbol, it also passes G's #0."""
    chances = ((_BETWEEN_WORDS, 1 - pause_chance), (_BEFORE_SILENCE, pause_chance))
    endings = [(state, -math.log(chance)) for state, chance in chances if chance]
    arcs = [(_START, 0, 0, cost, target) for target, cost in endings]
    if after_pause is None:
        arcs.append((_BEFORE_SILENCE, pause, 0, 0.0, _BETWEEN_WORDS))
    else:
        arcs += [
            (_BEFORE_SILENCE, pause, 0, 0.0, _AFTER_SILENCE),
            (_AFTER_SILENCE, after_pause, 0, 0.0, _BETWEEN_WORDS),
        ]
        arcs += [(state, phone_ids["#0"], word_ids["#0"], 0.0, state) for state in (_BETWEEN_WORDS, _INSIDE_WORD)]
    num_states = _INSIDE_WORD + 1
    for word, phones, cost, state, target in entries:
        label = word_ids[word]
        for phone in phones[:-1]:
            arcs.append((state, phone_ids[phone], label, cost, num_states))
            state = num_states
            label = 0
            cost = 0.0
            num_states = num_states + 1
        for end, extra in endings if target == _BETWEEN_WORDS else ((target, 0.0),):
            arcs.append((state, phone_ids[phones[-1]], label, cost + extra, end))
    finals = np.full(num_states, np.inf)
    finals[_BETWEEN_WORDS] = 0
    write_fst(path, np.array(arcs, ARC), finals, _START, sort_by="olabel")
