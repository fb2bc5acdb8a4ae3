"""Hearing all the loose speech, with graphs that are biased to its text and to decoys."""

import itertools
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
from tickerasr.languages.lm.model import NgramModel
from tickerasr.progress import expect
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.words import Word
from tickerasr.work.jobs.runner import Jobs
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
    known = Dictionary.read(hearers.dictionary)
    general = general_model(
        read_arpa(hearers.general_lm) if hearers.general_lm else None, language, options.general_words
    )
    found: dict[str, list[str]] = {}  # by recording
    for key, words in read_table(earlier).items() if earlier else ():
        found.setdefault(key.rpartition("-")[0], []).append(words)
    heard: dict[str, Sequence[Word]] = {}
    strides: dict[str, int] = {}
    with step.building() as draft:
        expect(segments.duration)
        every = list(groups(segments, options.group_minutes))
        width = max(compute.jobs.nj // len(shares), 1)  # groups at once, each of which has a graph for each judge
        for number, lot in enumerate((every[at : at + width] for at in range(0, len(every), width)), 1):
            texts = []
            for group in lot:
                text = text_of(group, segments, loose)
                passages = [words.split() for name in group.recordings for words in found.get(name, ())]
                stride = decoy_stride(sum(map(len, text)))
                strides |= dict.fromkeys(group.recordings, stride)
                texts.append((text, passages, stride, general, options, known, language))
            jobs = compute.jobs if len(lot) > 1 else Jobs(1, "inline")
            models = jobs.run(_biased, texts, draft / "log" / f"lm{number}")
            building = [
                (judge, *model, draft / f"graph{at}", compute)
                for at, (model, (judge, _)) in enumerate(itertools.product(models, shares))
            ]
            graphs = compute.jobs.run(build_graph, building, draft / "log" / f"graph{number}")
            members = [{segment.id for segment in group} for group in lot]  # a long recording is in several groups
            work = [
                (part, judge, graph, search, confidences, forms, compute)
                for (ids, (judge, own)), graph in zip(itertools.product(members, shares), graphs, strict=True)
                for part in parts_of(own.subset(u for u in own if u.id in ids), -(-compute.jobs.nj // len(graphs)))
            ]
            for part in compute.jobs.run(hear, work, draft / "log" / f"decode{number}", "decoding"):
                heard |= part
            for graph in graphs:
                shutil.rmtree(graph)
        write_heard(draft / "heard.json", heard)
        write_table(draft / "decoy_stride", strides)


def _biased(
    text: Sequence[Sequence[str]],
    passages: Sequence[Sequence[str]],
    stride: int,
    general: NgramModel | None,
    options: SpotOptions,
    known: Dictionary,
    language: Language,
) -> tuple[Dictionary, NgramModel]:
    """A job."""
    model = biased_model(text, passages, stride, general, options)
    return sounded_dictionary(known, model.words, language), model
