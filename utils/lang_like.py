#!/usr/bin/env python3
"""Make a lang directory for new words in the phones and topology of a model/, or of a lang with an LM.

The words are those of --data and of --lm. With --lm, the lang can be decoded with.

example: utils/lang_like.py --lang ro --data data/harvested model data/lang
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.sources import sources_file
from tickerasr.speech.recognition.graph import add_grammar, make_lang_like
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "out")
    parser.language()
    parser.add_argument("--data", type=Path, action="append", default=[], help="take the words of these transcripts")
    parser.add_argument("--lm", type=Path, help="an ARPA file")
    args = parser.parse_args()
    language = language_of(args)
    inputs = [args.model / "dict", args.model / "topo", *(folder / "text" for folder in args.data), args.lm]
    step = Step(args.out, [*inputs, args.lm and sources_file(args.lm), language.path])
    if step.is_current():
        return

    words = {word for folder in args.data for utterance in DataDir.read(folder) for word in utterance.words}
    model = args.lm and read_arpa(args.lm)
    dictionary = extend_dictionary(
        Dictionary.read(args.model / "dict"), [*words, *(model.words if model else ())], language
    )
    with step.building() as draft:
        make_lang_like(Lang(args.model).topology, dictionary, draft)
        if model:
            add_grammar(draft, dictionary, model, args.lm)


if __name__ == "__main__":
    run(main)
