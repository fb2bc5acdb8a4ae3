"""What a model's card and a corpus's have in common."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from tickerasr.files import read_json
from tickerasr.harvest.review.figures import answers_of_run, measured
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.runs.export.annotations import Annotations
from tickerasr.runs.export.encoder_licence import licence_of
from tickerasr.runs.export.languages import language_tag
from tickerasr.runs.export.machine_text import by_a_machine
from tickerasr.runs.export.markdown import code, escaped, listed
from tickerasr.runs.report.results import read_results
from tickerasr.speech.encoder.spec import SPEC_FILE, EncoderSpec

RIGHTS = "The rights to the recordings and their text stay with their owners. Ask them before you pass this on."


def section(title: str, paragraphs: Iterable[str]) -> Iterator[str]:
    yield from ("", f"## {title}")
    for paragraph in paragraphs:
        yield from ("", paragraph)


def language_name(language: Language | None, language_code: str) -> str:
    name = escaped(language.name) if language else "not recorded"
    tag = language_tag(language, language_code)
    return f"{name} ({code(tag)})" if tag else name


def hours(seconds: float) -> str:
    return f"{seconds / 3600:.2f} ({seconds / 60:.1f} minutes)"


def sources(utterances: Sequence[Utterance], work: Path, annotations: Annotations) -> Iterator[str]:
    names = sorted({utterance.recording for utterance in utterances})
    yield f"Recordings ({len(names)}): {listed(names)}."
    if annotations.details:
        yield annotations.credit()
    machines = by_a_machine(utterances, work)
    if machines:
        recordings = sorted({utterance.recording for utterance in machines})
        yield (
            f"**A machine wrote the text** of {len(machines)} of the {len(utterances)} utterances, so that may have "
            f"a speech recogniser's errors. They are from {listed(recordings)}."
        )
    yields = work / "data" / "harvested" / "sources.json"
    if harvested(utterances) and yields.is_file():
        kinds = [code(kind) for kind, figures in read_json(yields).items() if figures["words_kept"]]
        if kinds:
            yield f"The run took its text from: {', '.join(kinds)}."


def harvested(utterances: Sequence[Utterance]) -> list[Utterance]:
    return [utterance for utterance in utterances if utterance.confidence is not None]


def text_error(utterances: Sequence[Utterance], work: Path, language: Language | None, annotations: Annotations) -> str:
    """How far the transcripts can be trusted."""
    if not harvested([utterance for utterance in utterances if utterance.id not in annotations.details]):
        return "The transcripts were taken as they were given. Their error is **not measured**."
    checked = measured(answers_of_run(work), normaliser(language).words if language else str.split)
    if checked:
        return f"**Measured** on a random sample of the run's whole harvest, before its corrections. {checked}"
    wrong = "of the words lie in an utterance whose text differs from its speech"
    against_truth = read_results(work).get("harvest", {}).get("wrong")
    if against_truth is not None:
        return f"**Measured** on the run's whole harvest, against the true transcripts: {against_truth:.1f}% {wrong}."
    which = "the text that is not from annotation files" if annotations.details else "this text"
    return f"**Nobody has checked {which}.** Only models compared it with the speech, so its error is unknown."


def encoder_in(folder: Path) -> str:
    """The name and licence of the encoder that a model or a run's exp/encoder names. Empty if it names none."""
    if not (folder / SPEC_FILE).is_file():
        return ""
    encoder = EncoderSpec.read(folder)
    if encoder.revision:
        name = f"{code(encoder.name)} at revision {code(encoder.revision)}"
    else:
        name = f"a local folder, {code(Path(encoder.name).name)}"
    return f"{name}. Its licence is {escaped(licence_of(encoder)) or '**unknown**: ask its makers'}."
