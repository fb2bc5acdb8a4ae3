"""model/: a recogniser in one movable directory of Kaldi's own files, described by model.json."""

import shutil
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from tickerasr import __version__
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.manifest import read_manifest, write_manifest
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.lm.rescore import has_whole_words
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.spec import OWN_COPY, SPEC_FILE, EncoderSpec
from tickerasr.speech.nnet.system import partners_in
from tickerasr.speech.recognition.acoustic import AcousticModel, model_files, read_model
from tickerasr.speech.recognition.confidence import Calibration
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.work.step import Step

FORMAT = 4
RESCORING = "rescoring"
CARD = "README.md"  # written after the manifest, and again later, so it must have no digest
MANIFEST = "model.json"


def copy_model(source: Path, out: Path) -> None:
    for path in filter(Path.exists, model_files(source)):
        target = out / path.relative_to(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)


def write_bundle(
    system: Path,
    graph: Path,
    lang: Path,
    mfcc: Path,
    decode: Path,
    language: Language,
    weights: Weights,
    out: Path,
    calibration: Calibration,
) -> None:
    """Gather a recogniser from the directories that hold its parts, and from its two conf files."""
    copy_model(system, out)
    if (out / SPEC_FILE).exists():
        for folder in (out, *partners_in(out)):
            EncoderSpec.read(folder).without_path().write(folder)
    # The lang directory brings the lexicon and the LM, from which another graph can be built.
    shutil.copytree(lang, out, ignore=shutil.ignore_patterns(".*", "log", "G.fst", CARD), dirs_exist_ok=True)
    parts = {"HCLG.fst": graph / "HCLG.fst", "mfcc.conf": mfcc, "decode.conf": decode, "language.toml": language.path}
    for name, source in parts.items():
        shutil.copyfile(source, out / name)
    settings = {"language": language.code, "lm_weight": weights.lm, "insertion_penalty": weights.penalty}
    settings |= {"confidence": asdict(calibration), "tickerasr": __version__}
    is_newest = has_whole_words(out / RESCORING) or partners_in(out)
    write_manifest(out / MANIFEST, FORMAT if is_newest else read_model(out).format, settings)


@dataclass(frozen=True)
class Bundle:
    folder: Path
    version: int
    system: AcousticModel
    language: Language
    mfcc: MfccOptions
    decode: DecodeOptions
    weights: Weights
    calibration: Calibration

    @property
    def rescoring(self) -> Path | None:
        """The LMs that its lattices are rescored with, if it has any."""
        return self.folder / RESCORING if (self.folder / RESCORING).is_dir() else None

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / MANIFEST
        if not path.is_file():
            meant = folder / "model" if (folder / "model" / MANIFEST).is_file() else "the model/ of a finished run"
            raise TickerAsrError(f"{folder}: is not a model, as it has no {MANIFEST}. Give {meant}.")
        manifest = read_manifest(path, FORMAT)
        try:
            weights = Weights(float(manifest["lm_weight"]), float(manifest["insertion_penalty"]))
            calibration = Calibration.of(manifest["confidence"]) if "confidence" in manifest else Calibration()
        except (LookupError, TypeError, ValueError) as error:
            raise TickerAsrError(f"{path}: is damaged ({error!r}). Copy the model again.") from None
        language = load_language(str(folder.absolute() / "language.toml"))
        confs = MfccOptions.read(folder / "mfcc.conf"), DecodeOptions.read(folder / "decode.conf")
        return cls(folder, manifest["format"], read_model(folder), language, *confs, weights, calibration)


def copy_system(model: Path, out: Path) -> None:
    """Check a model/, and copy its acoustic model to where graphs and decodes can join it."""
    Bundle.read(model).system.prepare()
    tables = list(filter(Path.exists, [model / "mfcc.conf", model / "phones.txt"]))
    step = Step(out, [*filter(Path.exists, model_files(model)), *tables], method="copy_system")
    if not step.is_current():
        with step.building() as draft:
            copy_model(model, draft)
            for path in tables:
                shutil.copyfile(path, draft / path.name)
            for own_copy in filter(Path.is_dir, (folder / OWN_COPY for folder in (model, *partners_in(model)))):
                (draft / own_copy.relative_to(model)).symlink_to(own_copy.absolute())
