"""The results of the folds: results.json, tables.md and confusions.png, and the model/ that they choose."""

import shutil
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tickerasr.files import read_json
from tickerasr.kaldi.lattice.wer import Errors, bootstrap_interval, gain
from tickerasr.progress import say
from tickerasr.runs.export.model_card import write_run_card
from tickerasr.runs.report.plots import confusion_plot
from tickerasr.runs.report.results import facts
from tickerasr.runs.report.tables import cell_text, table
from tickerasr.speech.spelling.features import CHANNELS
from tickerasr.speech.spelling.tying import SYSTEMS
from tickerasr.studies.spoken_letters.folds import ENCODER_SYSTEM
from tickerasr.work.outputs.folders import write_json_note, write_note
from tickerasr.work.step import Step

Folds = list[dict[str, Any]]
BySpeaker = dict[str, Errors]
_TITLES = {
    "wer": "Single letters, all speakers",
    "test_wer": "Single letters, the test speakers",
    "sequence_wer": "Sequences, all speakers",
    "test_sequence_wer": "Sequences, the test speakers",
}


def write_results(work: Path, note: str, keep: str, *, synthetic: bool, with_encoder: bool) -> str:
    """`note` says what the figures were measured on, and `keep` is the channel of model/. Returns the tables."""
    exp = work / "exp"
    systems = [*SYSTEMS, ENCODER_SYSTEM] if with_encoder else list(SYSTEMS)
    folds = {channel: _folds(exp, channel, with_encoder) for channel in CHANNELS}
    errors = {(name, channel): _errors(folds[channel], name) for channel in CHANNELS for name in systems}
    parts = [f"Measured on {note}. Errors in %, with 95% intervals from resampling speakers."]
    parts.append("Each word is one letter, so each figure is both the WER and the CER.")
    for key, title in _TITLES.items():
        if errors[systems[0], CHANNELS[0]][key]:
            parts += [f"{title}:", _comparison({place: each[key] for place, each in errors.items()}, systems)]
    parts += ["Deciding within a set:", _within_sets(folds, systems[1:])]
    parts += [_ties(folds[channel], channel) for channel in CHANNELS]
    text = "\n\n".join(parts)
    write_note(work / "tables.md", [text])
    marks = facts(note, synthetic)
    results = {_row(*place): _result(each) | marks for place, each in errors.items()}
    write_json_note(work / "results.json", results)
    panels = {
        f"{name}, {channel}": Counter(pair[1:] for pair in _decisions(folds[channel], name))
        for channel in CHANNELS
        for name in (systems[0], systems[-1])
    }
    write_note(work / "confusions.png", confusion_plot(panels))
    # Of the systems on cepstra only the last is stored. The encoder's comes first, so that it wins a tie.
    stored = [ENCODER_SYSTEM, SYSTEMS[-1]] if with_encoder else [SYSTEMS[-1]]
    best = min(stored, key=lambda name: _total(errors[name, keep]))
    say(f"model/ is the {best} system")
    kept = exp / (f"{keep}_encoder" if best == ENCODER_SYSTEM else keep) / "model"
    step = Step(work / "model", [kept], method="spelling_results")
    if not step.is_current():
        with step.building(logged=False) as draft:
            shutil.copytree(kept, draft, dirs_exist_ok=True)
    write_run_card(work, _row(best, keep), work / "data" / "all")
    return text


def _row(system: str, channel: str) -> str:
    return system if channel == "wide" else f"{system}_telephone"


def _folds(exp: Path, channel: str, with_encoder: bool) -> Folds:
    folds: Folds = read_json(exp / channel / "folds.json")
    if with_encoder:
        for fold, other in zip(folds, read_json(exp / f"{channel}_encoder" / "folds.json"), strict=True):
            fold[ENCODER_SYSTEM] = other[ENCODER_SYSTEM] | {"letters": other["letters"]}
    return folds


def _decisions(folds: Folds, name: str) -> list[tuple[str, str, str]]:
    """(speaker, letter said, letter chosen)."""
    return [
        (*said, chosen)
        for fold in folds
        for said, chosen in zip(fold[name].get("letters", fold["letters"]), fold[name]["chosen"], strict=True)
    ]


def _errors(folds: Folds, name: str) -> dict[str, BySpeaker]:
    """For each key of _TITLES. The first turn is that of the test speakers."""
    errors = {}
    for prefix, some in (("", folds), ("test_", folds[:1])):
        decisions = _decisions(some, name)
        errors[f"{prefix}wer"] = _by_speaker((speaker, said != chosen, 1) for speaker, said, chosen in decisions)
        errors[f"{prefix}sequence_wer"] = _by_speaker(row for fold in some for row in fold[name]["sequences"])
    return errors


def _by_speaker(rows: Iterable[Any]) -> BySpeaker:
    """From rows of (speaker, errors, letters)."""
    speakers: BySpeaker = defaultdict(Errors)
    for speaker, errors, letters in rows:
        speakers[speaker] += Errors(letters, substitutions=errors)
    return speakers


def _total(errors: Mapping[str, BySpeaker]) -> int:
    return sum(each.total for key in ("wer", "sequence_wer") for each in errors[key].values())


def _result(errors: Mapping[str, BySpeaker]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, speakers in errors.items():
        if speakers:
            total = sum(speakers.values(), Errors())
            result[key] = result[key.replace("wer", "cer")] = round(total.rate, 2)  # each word is one letter
            result[key.replace("wer", "interval")] = [round(end, 2) for end in bootstrap_interval(speakers.values())]
            result[key.replace("wer", "words")] = total.words
    return result


def _comparison(errors: Mapping[tuple[str, str], BySpeaker], systems: Sequence[str]) -> str:
    rows = []
    for name in systems:
        rows.append([name])
        for channel in CHANNELS:
            baseline = errors[systems[0], channel]
            can_gain = name != systems[0] and any(each.total for each in baseline.values())
            fewer = str(gain(baseline, errors[name, channel])) if can_gain else ""
            rows[-1] += [_shown(errors[name, channel]), fewer]
    return table(["system", *(title for channel in CHANNELS for title in (channel, "% fewer"))], rows)


def _within_sets(folds: Mapping[str, Folds], systems: Sequence[str]) -> str:
    def shown(group: str, name: str, channel: str) -> str:
        return _shown(_by_speaker(row for fold in folds[channel] for row in fold[name]["sets"].get(group, ())))

    rows = [
        [f"{group.upper()}, {name}", *(shown(group, name, channel) for channel in CHANNELS)]
        for group in folds["wide"][-1]["tied"]["sets"]
        for name in systems
    ]
    return table(["set and system", *CHANNELS], rows)


def _ties(folds: Folds, channel: str) -> str:
    found = folds[0]["auto_tied"]["ties"]
    ties = "; ".join(f"{letters.upper()} {states[0] + 1} to {states[-1] + 1}" for letters, states in found)
    return f"What auto_tied ties on {channel} speech, by letters and states: {ties or 'nothing'}."


def _shown(speakers: BySpeaker) -> str:
    if not speakers:
        return ""
    interval = list(bootstrap_interval(speakers.values()))
    return f"{sum(speakers.values(), Errors()).rate:.1f} ({cell_text(interval)})"
