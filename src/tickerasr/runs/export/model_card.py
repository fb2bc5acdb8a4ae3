"""The README.md of model/: what it learnt from, and how well it does.

model.json has no digest of it, so writing it again changes neither an index nor any step.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tickerasr import __version__
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language, load_language
from tickerasr.media.audio import RATE, wav_length
from tickerasr.runs.export import card_parts as parts
from tickerasr.runs.export.annotations import of_run
from tickerasr.runs.export.lm_sources import lm_sources
from tickerasr.runs.export.markdown import escaped, listed
from tickerasr.runs.report.results import flatters, listeners_row, read_results
from tickerasr.speech.nnet.system import WEIGHTS, partners_in
from tickerasr.speech.recognition.bundle import CARD
from tickerasr.speech.voices.naming import VOICES, KnownVoices
from tickerasr.work.outputs.folders import write_note

Row = Mapping[str, Any]  # of results.json
_TUNING = ".tuning.json"  # hidden, so that it is no step's input
_SELF_TRAINED = "nnet_self"


def write_first_card(model: Path, decode: Path) -> None:
    """From what the model itself and its development set's decode directory tell. Call it after write_bundle."""
    result = read_json(decode / "result.json")
    figures = {key: result[key] for key in ("wer", "cer", "interval", "words") if key in result}
    write_json(model / _TUNING, figures | {"decode": _short_name(decode)})
    write_note(model / CARD, _lines(model, None, DataDir([]), ""))


def write_run_card(work: Path, row_name: str, train: Path) -> None:
    """For the model/ beside a results.json. `row_name` is its row there, if it has one."""
    write_note(work / "model" / CARD, _lines(work / "model", work, DataDir.read_if_any(train), row_name))


def row_of(model: Path, folders: Mapping[str, Path]) -> str:
    """The experiment that decoded the test set as the model's development set was decoded. Empty if none did."""
    twin = _tuning(model).get("decode", "").removesuffix("_dev") + "_test"
    found = [name for name, folder in folders.items() if _short_name(folder) == twin]
    return found[0] if len(found) == 1 else ""


def _short_name(decode: Path) -> str:
    """Its path from exp/ on, which tells nothing of this machine."""
    _, found, name = decode.absolute().as_posix().rpartition("/exp/")
    return name if found else ""


def _tuning(model: Path) -> Row:
    return read_json(model / _TUNING) if (model / _TUNING).is_file() else {}


def _language(model: Path) -> tuple[Language | None, str]:
    """A model of letters has none."""
    if not (model / "model.json").is_file():
        return None, ""
    return load_language(str(model.absolute() / "language.toml")), read_json(model / "model.json").get("language", "")


def _lines(model: Path, work: Path | None, train: DataDir, row_name: str) -> Iterator[str]:
    language, language_code = _language(model)
    results = read_results(work) if work else {}
    command = "transcribe" if language else "spell"
    # The Hub lists a model by these.
    yield from ("---", "library_name: tickerasr", "pipeline_tag: automatic-speech-recognition", "---", "")
    yield from ("# A speech recogniser", "")
    yield f"Use it with `tickerasr {command} --model FOLDER FILE`. tickerasr {__version__} wrote this card."
    if any(row["synthetic"] for row in results.values()):
        yield from ("", "**Its speech is synthetic, so its figures say little about real speech.**")
    yield from ("", f"- Language: {parts.language_name(language, language_code)}")
    yield f"- Hours of transcribed speech that it learnt from: {_hours(train)}"
    if row_name == _SELF_TRAINED:
        yield "- It also learnt from untranscribed speech, as a first network heard it."
    if language:
        yield f"- Acoustic model: {'a neural network' if (model / WEIGHTS).exists() else 'Gaussian mixtures'}"
    for encoder in dict.fromkeys(map(parts.encoder_in, (model, *partners_in(model)))):
        yield f"- Pretrained encoder: {encoder} This folder only names it." if encoder else "- Pretrained encoder: none"
    if names := list(KnownVoices.read(model).prints):
        yield f"- `{VOICES}` has the names and the voices of {listed(names)}. Ask them before you pass it on."
    yield from parts.section("Error", _errors(results, row_name, _tuning(model)))
    if work and len(train):
        annotations = of_run(train.utterances, work)
        yield from parts.section("Sources", parts.sources(train.utterances, work, annotations))
        error = parts.text_error(train.utterances, work, language, annotations)
        yield from parts.section("Error of the training text", [error])
    else:
        yield from parts.section("Sources", ["Not recorded."])
    if language:
        yield from parts.section("Its language model", lm_sources(model))
    yield from parts.section("Rights", [parts.RIGHTS])


def _hours(data: DataDir) -> str:
    durations = [u.duration or wav_length(Path(data.recordings.get(u.recording, ""))) / RATE - u.start for u in data]
    is_known = bool(durations) and min(durations) > 0  # without segments it takes the sound, which may be gone
    return parts.hours(sum(durations)) if is_known else "not recorded"


def _errors(results: Mapping[str, Row], row_name: str, tuning: Row) -> Iterator[str]:
    listened = listeners_row(results)
    if listened:
        yield (
            f"**Measured** on clips from all of the speech, typed out by a listener: {_rates(listened)}. "
            "It learnt from the same speakers, so new voices will do worse."
        )
    row = results.get(row_name, {})
    if "wer" in row:
        verdict = "**A flattering figure:**" if flatters(row) else "**Measured:**"
        yield f"{verdict} {_rates(row)}. The test: {escaped(row['data'])}."
    elif not listened:
        yield "Its error on a test set is **not measured**."
    if "wer" in tuning:
        yield f"On the development set, which chose its weights and so flatters it: {_rates(tuning)}."


def _rates(row: Row) -> str:
    text = f"{row['wer']:.1f}% WER"
    if "interval" in row:
        low, high = row["interval"]
        text += f" (95% interval {low:.1f} to {high:.1f})"
    if "cer" in row:
        text += f" and {row['cer']:.1f}% CER"
    return f"{text}, in {row['words']} words" if "words" in row else text
