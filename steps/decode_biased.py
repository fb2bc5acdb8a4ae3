#!/usr/bin/env python3
"""Decode the segments in LOOSE with an LM of their loose text, mixed with a general one. Writes OUT/heard.json.

MODEL is a model directory or a directory of judges, and DICT a dict directory in its phones. The LM also favours
decoys, which let steps/select_matches.py tell what was heard from what was imagined.

example: steps/decode_biased.py --lang ro --lm model/lm.arpa.gz data/loose model/dict model exp/heard
"""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.harvest.biased import biased_model, build_graph, decoy_stride, general_model, groups, hear, text_of
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import parts_of, read_segments, write_heard
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.progress import expect
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.words import Word
from tickerasr.work.step import Step

_SETTINGS = ("text_weight", "general_words", "max_ngrams", "group_minutes")


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "dict", "model", "out")
    parser.language()
    parser.add_argument("--lm", type=Path, help="the general LM (default: the language's word list)")
    parser.add_argument(
        "--passages", type=Path, metavar="DATA", help="an earlier harvest, to bias further to its passages"
    )
    parser.compute()
    parser.settings(SpotOptions, *_SETTINGS, "search_states")
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    options = settings_of(args, SpotOptions)
    judges = Judges.read(args.model)
    search = settings_of(args, DecodeOptions, judges.models[0].search(DecodeOptions.load()))
    search = replace(search, max_active=min(search.max_active, options.search_states))
    confidences = options.bridge_confidence <= 1
    earlier = args.passages and args.passages / "passages"
    inputs = [args.loose, args.dict, *Judges.files(args.model), args.lm, earlier, language.path]
    settings = [[getattr(options, name) for name in _SETTINGS], confidences, search, compute.choice.name]
    step = Step(args.out, inputs, settings)
    if step.is_current():
        return

    segments = read_segments(args.loose)
    forms = Forms.of_data(args.loose)
    shares = judges.shares(segments)
    jobs_each = -(-compute.jobs.nj // len(shares))
    known = Dictionary.read(args.dict)
    general = general_model(args.lm and read_arpa(args.lm), language, options.general_words)
    found = read_table(earlier) if earlier else {}
    heard: dict[str, Sequence[Word]] = {}
    strides: dict[str, int] = {}
    with step.building() as draft:
        expect(sum(segment.duration for segment in segments))
        for number, group in enumerate(groups(segments, options.group_minutes), 1):
            text = text_of(group, segments, args.loose)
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


if __name__ == "__main__":
    run(main)
