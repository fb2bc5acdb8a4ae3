#!/usr/bin/env python3
"""Decode the pieces in LOOSE with an LM of their loose text, mixed with a general one. Writes OUT/heard.json.

MODEL is a model directory, and DICT a dict directory in its phones.

example: steps/decode_biased.py --lang ro --lm model/lm.arpa.gz data/loose model/dict model exp/heard
"""

import shutil
from collections.abc import Sequence
from pathlib import Path

from tickerasr.audio.mfcc import MfccOptions
from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.lexicon import Dictionary
from tickerasr.formats.tables import read_table
from tickerasr.formats.timed import Word
from tickerasr.harvest.biased import biased_model, general_model, groups, hear
from tickerasr.harvest.loose import read_sentences, texts_by_recording, write_heard
from tickerasr.harvest.selection import SpotOptions
from tickerasr.hmm.shard import make_shards
from tickerasr.hmm.system import System, system_files
from tickerasr.jobs.step import Step
from tickerasr.lm.arpa import read_arpa
from tickerasr.lm.estimate import Corpus
from tickerasr.recognition.decoder import DecodeOptions
from tickerasr.recognition.graph import make_graph_for
from tickerasr.recognition.pronounce import extend_dictionary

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
    parser.settings(SpotOptions, *_SETTINGS)
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    language, compute = language_of(args), compute_of(args)
    options, search = settings_of(args, SpotOptions), settings_of(args, DecodeOptions)
    earlier = args.passages and args.passages / "passages"
    inputs = [args.loose, args.dict, *system_files(args.model), args.lm, earlier, language.path]
    step = Step(args.out, inputs, [[getattr(options, name) for name in _SETTINGS], search, compute.choice.name])
    if step.is_current():
        return

    data, texts = DataDir.read(args.loose, need=("feats.scp",)), texts_by_recording(args.loose)
    system, known, shift = (
        System.read(args.model),
        Dictionary.read(args.dict),
        MfccOptions.of_data(args.loose).seconds_per_frame,
    )
    general = general_model(args.lm and read_arpa(args.lm), language, options.general_words)
    passages = [
        (key.rpartition("-")[0], words.split()) for key, words in (read_table(earlier) if earlier else {}).items()
    ]
    heard: dict[str, Sequence[Word]] = {}
    with step.building() as draft:
        for number, group in enumerate(groups(data, options.group_minutes), 1):
            text = Corpus.of(
                read_sentences(args.loose, sorted({key for name in group.recordings for key in texts[name]}))
            )
            model = biased_model(
                text, Corpus.of(s for name, s in passages if name in group.recordings), general, options
            )
            dictionary = extend_dictionary(known, model.words, language)
            graph = make_graph_for(system, dictionary, model, draft / f"graph{number}", compute.engine)
            work = [
                (shard, system, graph, search, shift, compute) for shard in make_shards(group, graph, compute.jobs.nj)
            ]
            for part in compute.jobs.run(hear, work, draft / "log" / f"decode{number}", "decoding"):
                heard |= part
            shutil.rmtree(graph)
        write_heard(draft / "heard.json", heard)


if __name__ == "__main__":
    run(main)
