#!/usr/bin/env python3
"""Decode again, giving each utterance the words of its lattice and the other forms of their stems.

LM should have every word of your text. Further forms come from --word-list, or else the language's packaged list.
OUT has its own words.txt, so it is also the GRAPH that steps/score.py wants.

example: steps/adapt_lexicon.py --lang ru data/test data/lang_test all.arpa.gz exp/tri/decode_test exp/tri/decode_hdla
"""

from collections import Counter

from tickerasr.cli.script import Parser, compute_of, language_of, positive, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.subwords import has_subwords
from tickerasr.languages.lm.vocabulary import restricted
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.recognition import speech
from tickerasr.speech.recognition.acoustic import model_files, read_model
from tickerasr.speech.recognition.decode import lattice_paths
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.graph import make_lang_like
from tickerasr.speech.recognition.hdla import Forms, SecondPass
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang_dir", "lm", "decode", "out")
    parser.language()
    parser.files("--word-list", "text, or lines of `word count`")
    parser.add_argument("--max-forms", type=positive, default=2000, help="the most new words for one utterance")
    parser.compute()
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    folder = args.decode.absolute().parent
    inputs = [args.data, args.lang_dir, args.lm, *lattice_paths(args.decode), *args.word_list, *model_files(folder)]
    step = Step(args.out, [*inputs, language.path], [args.max_forms, compute.choice.name])
    if step.is_current():
        return

    lang = Lang(args.lang_dir)
    model = read_arpa(args.lm, language.fold)
    system = read_model(folder)
    if has_subwords([*lang.words, *model.words]):
        raise TickerAsrError(f"{args.lang_dir}: lexicon adaptation is for whole words. Set --units=words.")
    listed = sum((read_counts(path, language) for path in args.word_list), Counter[str]())
    forms = Forms(model, listed or packaged_frequencies(language), language)
    wanted = {
        key: forms.vocabulary({lang.words[arc.word] for arcs in lattice.states for arc in arcs}, args.max_forms)
        for path in lattice_paths(args.decode)
        for key, lattice in read_lattices(path)
    }
    words = {word for each in wanted.values() for word in each}
    dictionary = extend_dictionary(Dictionary.read(args.lang_dir / "dict"), words, language)
    vocabularies = {key: [word for word in each if word in dictionary.lexicon] for key, each in wanted.items()}
    model = restricted(
        model, words & model.ids.keys(), {w: forms.log_probs[w] for w in sorted(words - model.ids.keys())}
    )

    with step.building() as draft:
        make_lang_like(system.transitions.topology, dictionary, draft)
        options = DecodeOptions.read(args.decode / "decode.conf")
        stored = speech.Forms(MfccOptions.of_data(folder), Encodings.of_data(args.data))
        task = SecondPass(system, options, draft, dictionary, model, vocabularies, stored)
        shards = make_shards(DataDir.read(args.data, need=("feats.scp",)), draft, compute.jobs.nj)
        compute.jobs.run(task.decode, [(shard, compute) for shard in shards], draft / "log" / "decode", "decoding")
        write_lines(draft / "vocabularies.gz", (" ".join([key, *each]) for key, each in vocabularies.items()))


if __name__ == "__main__":
    run(main)
