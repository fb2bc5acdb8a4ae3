#!/usr/bin/env python3
"""Size the vocabulary of model/, and train an LM for each kind of vocabulary that is worth decoding with.

DATA has train/, dev/, and the dict/ that the acoustic model was trained with. Each kind adds lang_open_KIND to it,
and lm_open_KIND, whose rescoring/ may have a better LM than the graph's. steps/finish_model.py chooses among them.

example: utils/choose_vocabulary.py --lang ru --text prose.txt data
"""

from tickerasr.cli.recogniser_options import add_pronouncing, add_texts, pronouncing_of, texts_of
from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.languages.lm.open_vocabulary import VocabularyOptions
from tickerasr.speech.recognition.lang_dir import prepare_open_lms


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data")
    add_texts(parser)
    parser.files("--word-list", "lines of `word count`, in place of the language's own list")
    parser.add_argument("--prefix", default="open_", help="what comes before the kind in the directories' names")
    add_pronouncing(parser)
    parser.jobs()
    parser.settings(VocabularyOptions)
    args = parser.parse_args()
    how, options = pronouncing_of(args), settings_of(args, VocabularyOptions)
    prepare_open_lms(args.data, texts_of(args), args.word_list, how, options, args.prefix, jobs_of(args))


if __name__ == "__main__":
    run(main)
