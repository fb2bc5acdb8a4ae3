"""Merging a word's variants forgives some errors by itself, so the system that it is set against is scored so too."""

from pathlib import Path

from tickerasr.files import write_json
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.lattice.wer import error_rates
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.work.step import Step


def score_normalised(decode: Path, language: Language) -> None:
    details = decode / "scoring_kaldi"
    step = Step(decode / "normalised", [details, language.path], method="score_normalised")
    if step.is_current():
        return
    paths = details / "test_filt.txt", next(details.glob("penalty_*/*.txt"))
    tables = map(read_table, paths)
    said, heard = ({key: normaliser(language).words(text) for key, text in each.items()} for each in tables)
    with step.building() as draft:
        write_json(draft / "result.json", error_rates(said, heard))
        for path, words in zip(paths, (said, heard), strict=True):
            write_table(draft / path.relative_to(decode), {key: " ".join(own) for key, own in words.items()})
