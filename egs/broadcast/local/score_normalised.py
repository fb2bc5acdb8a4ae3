#!/usr/bin/env python3
"""Score a decode directory's best words again, with each word's variants counted as one. Writes DECODE/normalised.

example: local/score_normalised.py --lang data/language/language.toml exp/sat/decode_test
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_json
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.lattice.wer import error_rates
from tickerasr.languages.normalise import normaliser
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("decode")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    details = args.decode / "scoring_kaldi"
    step = Step(args.decode / "normalised", [details, language.path])
    if step.is_current():
        return
    paths = details / "test_filt.txt", next(details.glob("penalty_*/*.txt"))
    tables = map(read_table, paths)
    said, heard = ({key: normaliser(language).words(text) for key, text in each.items()} for each in tables)
    with step.building() as draft:
        write_json(draft / "result.json", error_rates(said, heard))
        for path, words in zip(paths, (said, heard), strict=True):
            write_table(draft / path.relative_to(args.decode), {key: " ".join(own) for key, own in words.items()})


if __name__ == "__main__":
    run(main)
