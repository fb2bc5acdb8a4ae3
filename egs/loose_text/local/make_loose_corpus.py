#!/usr/bin/env python3
"""Turn transcribed speech into a seed, a development set, and long recordings with damaged, buried transcripts.

The unrelated prose is --text, or else the language's common words at random.

example: local/make_loose_corpus.py --lang ru --text prose.txt data/speech work/found
"""

import itertools
import random

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.progress import say
from tickerasr.studies.demonstration.loose import loose_corpus
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("speech", "out")
    parser.language()
    parser.files("--text", "unrelated prose")
    parser.add_argument("--seed-minutes", type=float, default=7.0, help="at most a fifth of the speech is taken")
    args = parser.parse_args()
    language = language_of(args)
    step = Step(args.out, [*core_files(args.speech), *args.text, language.path], [args.seed_minutes, args.encoding])
    if step.is_current():
        return

    prose = list(itertools.islice(normaliser(language).sentences(args.text), 40_000))
    if not prose:
        words = list(packaged_frequencies(language, 2000))
        rng = random.Random(0)
        prose = [rng.choices(words, k=10) for _ in range(10_000)]
    with step.building() as draft:
        loose_corpus(DataDir.read(args.speech, need=("text", "wav.scp")), args.seed_minutes, prose, draft, args.out)
        write_lines(draft / "prose.txt", map(" ".join, prose))
    truth, loose = (
        {k: v.split() for k, v in read_table(args.out / "truth" / name).items()} for name in ("text", "loose")
    )
    say(f"{args.out}: the damaged transcripts have {total_errors(truth, loose)}")


if __name__ == "__main__":
    run(main)
