"""What was read and harvested from rendered bulletins, against their truth."""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.lattice.wer import error_rates
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.studies.harvest_errors import harvest_result
from tickerasr.work.step import Step


def score_harvest(rendered: Path, tickers: Path, harvests: Mapping[str, Path], language: Language, out: Path) -> None:
    """A result.json in out/ticker, where case and punctuation count, and in out/NAME for each of the `harvests`."""
    inputs = [rendered / "shown", rendered / "truth", tickers, *harvests.values(), language.path]
    step = Step(out, inputs, method="score_harvest")
    if step.is_current():
        return
    shown = {path.stem: " ".join(read_lines(path)).split() for path in (rendered / "shown").glob("*.txt")}
    read = {name: [w for u in group for w in u.words] for name, group in DataDir.read(tickers).by_recording().items()}
    truth = DataDir.read(rendered / "truth")
    path = rendered / "truth" / "shared"
    shared = read_table(path) if path.exists() else None
    with step.building() as draft:
        write_json(draft / "ticker" / "result.json", error_rates(shown, read))
        for name, folder in harvests.items():
            data = DataDir.read(folder) if (folder / "utt2spk").exists() else DataDir([])
            own = read_json(folder / "result.json") if (folder / "result.json").exists() else {}
            measured = harvest_result(truth, data, normaliser(language).words, shared)
            write_json(draft / name / "result.json", measured | own)
