"""Hearing all the loose speech, with graphs that are biased to its text and to decoys."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.harvest.biased import biased_model, build_graph, decoy_stride, general_model, groups, hear, text_of
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import parts_of, read_segments, write_heard
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.language import Language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.progress import expect
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.words import Word
from tickerasr.work.step import Step

_SETTINGS = ("text_weight", "general_words", "max_ngrams", "group_minutes")


class Hearers(NamedTuple):
    models: Path  # a directory of judges, or one model
    dictionary: Path  # a dict directory in their phones
    general_lm: Path | None = None  # for what the text leaves out, in place of the language's word list


def hear_loose(
    loose: Path, hearers: Hearers, language: Language, out: Path, compute: Compute, matched: Path | None = None
) -> None:
    """Write out/heard.json. An earlier round's `matched` biases the search further, to the passages that it found."""
    options = SpotOptions.load()
    judges = Judges.read(hearers.models)
    search = judges.models[0].search(DecodeOptions.load())
    search = replace(search, max_active=min(search.max_active, options.search_states))
    confidences = options.bridge_confidence <= 1
    earlier = matched and matched / "passages"
    inputs = [loose, hearers.dictionary, *Judges.files(hearers.models), hearers.general_lm, earlier, language.path]
    settings = [[getattr(options, name) for name in _SETTINGS], confidences, search, compute.choice.name]
    step = Step(out, inputs, settings, method="decode_biased")
    if step.is_current():
        return

    segments = read_segments(loose)
    forms = Forms.of_data(loose)
    shares = judges.shares(segments)
    jobs_each = -(-compute.jobs.nj // len(shares))
    known = Dictionary.read(hearers.dictionary)
    general = general_model(
        read_arpa(hearers.general_lm) if hearers.general_lm else None, language, options.general_words
    )
    found = read_table(earlier) if earlier else {}
    heard: dict[str, Sequence[Word]] = {}
    strides: dict[str, int] = {}
    with step.building() as draft:
        expect(segments.duration)
        for number, group in enumerate(groups(segments, options.group_minutes), 1):
            text = text_of(group, segments, loose)
            passages = [words.split() for key, words in found.items() if key.rpartition("-")[0] in group.recordings]
            stride = decoy_stride(sum(map(len, text)))
            strides |= dict.fromkeys(group.recordings, stride)
            model = biased_model(text, passages, stride, general, options)
            dictionary = sounded_dictionary(known, model.words, language)
            building = [
                (judge, dictionary, model, draft / f"graph{at}", compute) for at, (judge, _) in enumerate(shares)
            ]
            graphs = compute.jobs.run(build_graph, building, draft / "log" / f"graph{number}")
            members = {segment.id for segment in group}  # a long recording has the rest in other groups
            work = [
                (part, judge, graph, search, confidences, forms, compute)
                for (judge, own), graph in zip(shares, graphs, strict=True)
                for part in parts_of(own.subset(u for u in own if u.id in members), jobs_each)
            ]
            for part in compute.jobs.run(hear, work, draft / "log" / f"decode{number}", "decoding"):
                heard |= part
            for graph in graphs:
                shutil.rmtree(graph)
        write_heard(draft / "heard.json", heard)
        write_table(draft / "decoy_stride", strides)
