"""Placing what was heard in each recording's text, and taking the words that the text bears out."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_lines
from tickerasr.harvest.biased import decoys
from tickerasr.harvest.claims import (
    Claim,
    Claimer,
    departures,
    fullest,
    least_credible_score,
    read_claims,
    write_claims,
)
from tickerasr.harvest.clips import clips_in, whole_islands
from tickerasr.harvest.loose import read_heard, read_text, texts_by_recording, write_harvest
from tickerasr.harvest.methods import METHODS
from tickerasr.harvest.optional_words import places_in_text
from tickerasr.harvest.selection import SpotOptions, select
from tickerasr.harvest.spotting import Island, Text
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.language import Language
from tickerasr.progress import say
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.work.step import Step


class Spotted(NamedTuple):
    sentences: list[list[str]]
    islands: list[Island]
    decoy_islands: list[Island]
    optional: set[int]


def spot_all(loose: Path, said: Mapping[str, list[str]], method: str) -> dict[str, Spotted]:
    """By recording. Those that share their documents share the indexing of them."""
    texts = texts_by_recording(loose)
    spotted = {}
    for names, recordings in itertools.groupby(sorted(said, key=texts.__getitem__), texts.__getitem__):
        lines = read_text(loose, names)
        sentences = [line.words for line in lines]
        optional = places_in_text(lines)
        text = Text([word for words in sentences for word in words])
        backwards = Text([word for words in decoys(sentences) for word in words])
        for name in recordings:
            islands = METHODS[method](text, text.encode(said[name])) if said[name] else []
            # The paper's methods always give an island, so decoys tell nothing about theirs.
            imagined = backwards.islands(backwards.encode(said[name])) if method == "seeds" else []
            spotted[name] = Spotted(sentences, islands, imagined, optional)
    return spotted


def select_matches(
    loose: Path, dictionary: Path, hearing: Path, language: Language, out: Path, matched: Path | None = None
) -> None:
    """The claims of an earlier round's `matched` stay where they are fuller. `out` has no utt2spk if nothing is found.

    Beside Kaldi's files it has `passages`, the text that was found; `unmatched`, the recordings for which none was;
    claims.json, which is to be confirmed; and result.json, the yield.
    """
    options = SpotOptions.load()
    earlier = matched and matched / "claims.json"
    step = Step(out, [loose, dictionary, hearing, earlier, language.path], options, method="select_matches")
    if step.is_current():
        return

    segments = DataDir.read(loose)
    heard = read_heard(hearing / "heard.json", segments)
    said = {name: [word.text for _, words in each for word in words] for name, each in heard.items()}
    lexicon = sounded_dictionary(Dictionary.read(dictionary), itertools.chain(*said.values()), language).lexicon
    spotted = spot_all(loose, said, options.method)
    strides = read_table(hearing / "decoy_stride") if (hearing / "decoy_stride").exists() else {}
    least = least_credible_score(
        [island for each in spotted.values() for island in each.islands],
        [(island, int(strides.get(name, 1))) for name, each in spotted.items() for island in each.decoy_islands],
    )
    chosen: list[Utterance] = []
    passages: dict[str, str] = {}
    claims: dict[str, Claim] = {}
    clips = clips_in(segments, loose)
    for name, (sentences, islands, _, optional) in spotted.items():
        credible = [island for island in islands if island.score >= least]
        if name in clips and not credible:
            credible = whole_islands(said[name], [word for words in sentences for word in words])
        claimer = Claimer(sentences, options.bridge_confidence, optional)
        chosen += select(heard[name], credible, lambda word: len(lexicon[word][0].phones), options)
        claims |= claimer(heard[name], credible)
        for island in credible:
            found_lines = range(claimer.lines[island.start], claimer.lines[island.end - 1] + 1)
            passages |= {f"{name}-{at}": " ".join(sentences[at]) for at in found_lines}

    num_matched = sum(claim.num_matched for claim in claims.values())
    # The chapters of a book share its text, which counts once.
    documents = texts_by_recording(loose)
    texts = {documents[name]: each.sentences for name, each in spotted.items()}
    num_words = sum(len(words) for sentences in texts.values() for words in sentences)
    text_matched = round(100 * num_matched / max(num_words, 1), 2)
    found = DataDir(chosen, segments.recordings)
    with step.building() as draft:
        write_harvest(
            found, segments, draft, text_matched=text_matched, departures=round(departures(claims.values()), 3)
        )
        write_table(draft / "passages", passages)
        write_claims(draft / "claims.json", fullest(claims, read_claims(earlier) if earlier else {}))
    unmatched = list(read_lines(out / "unmatched"))
    say(f"{out}: {found.summary()}" + (f"; nothing in {len(unmatched)} recordings" if unmatched else ""))
