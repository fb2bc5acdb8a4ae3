"""Gathering a run's scored directories into results.json."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice import wer
from tickerasr.runs.export.model_card import row_of, write_run_card
from tickerasr.runs.report.results import Reference, facts
from tickerasr.runs.report.rounds import note_round
from tickerasr.runs.report.tables import kept_note, result_rows, table
from tickerasr.speech.recognition.scoring import scored_words
from tickerasr.work.outputs.folders import write_json_note

_RECORD = "rows.json"
_LISTENED = "clips from all of the speech, typed out by a listener"


@dataclass(frozen=True)
class Rows:
    folders: Mapping[str, Path] = field(default_factory=dict)  # each has a result.json
    in_model: str = ""  # the row that model/ holds
    listener: str = ""  # the row that was scored against a listener's text
    note: str = ""  # what the others were measured on, for people to read
    reference: Reference = Reference.GIVEN
    learnt_from: str = "train"  # the data directory that model/ learnt

    def after(self, earlier: Mapping[str, Path]) -> Self:
        """With these rows before its own. One of them takes the place of its own of that name."""
        return replace(self, folders={**earlier, **self.folders, **earlier})

    def write(self, folder: Path) -> None:
        """`folder` lies beside the scored directories, as exp/final does."""
        places = {name: str(place.relative_to(folder.parent)) for name, place in self.folders.items()}
        write_json_note(folder / _RECORD, asdict(self) | {"folders": places})

    @classmethod
    def read(cls, folder: Path) -> Self:
        stored = read_json(folder / _RECORD)
        places = {name: folder.parent / place for name, place in stored["folders"].items()}
        return cls(**stored | {"folders": places, "reference": Reference(stored["reference"])})


def write_results(rows: Rows, baselines: Mapping[str, str], out: Path, *, synthetic: bool) -> str:
    """Write the figures, and complete the card of the model/ beside them. Returns their table.

    A row with a baseline also says how many fewer word errors it makes than that row.
    """
    measured_on = facts(rows.note, synthetic, rows.reference)
    results = {name: read_json(folder / "result.json") | measured_on for name, folder in rows.folders.items()}
    for name, baseline in baselines.items():
        if baseline not in results:
            raise TickerAsrError(f"{name}: its baseline {baseline} is no row. Choose from {', '.join(results)}.")
        results[name] |= _gain(rows.folders[name], rows.folders[baseline]) | {"baseline": baseline}
    listened = ""
    if rows.listener:
        results[rows.listener] |= facts(_LISTENED, synthetic, Reference.LISTENER)
        listened = f" The row {rows.listener} is on {_LISTENED}."
    work = out.parent
    has_model = out.name == "results.json" and (work / "model" / "model.json").is_file()
    in_model = rows.in_model or (row_of(work / "model", rows.folders) if has_model else "")
    if in_model:
        results[in_model]["in_model"] = True
    write_json_note(out, results)
    if has_model:
        write_run_card(work, in_model, work / "data" / rows.learnt_from)
    if has_model and rows.in_model and (rows.folders[in_model] / "scoring_kaldi").is_dir():
        minutes = DataDir.read_if_any(work / "data" / "train").duration / 60
        note_round(work, results[in_model], scored_words(rows.folders[in_model])[0], minutes)
    return f"Measured on {rows.note}.{listened}\n\n{table(*result_rows(results))}\n\n{kept_note(results)}".rstrip()


def _gain(decoded: Path, baseline: Path) -> dict[str, Any]:
    before, after = (wer.errors_by_utterance(*scored_words(folder)) for folder in (baseline, decoded))
    if before.keys() != after.keys():
        raise TickerAsrError(f"{decoded}: was scored on other utterances than {baseline}. Decode the same data.")
    return wer.gain(before, after).figures("gain")
