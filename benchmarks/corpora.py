"""The panel's five corpora, each as clips for training, tuning and testing. docs/accuracy.md credits them."""

import itertools
import subprocess
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import ffmpeg

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, wav_length
from tickerasr.media.process import command_line, file_url, source
from tickerasr.timed.spans import Span

_QUECHUA_TUNING = ("ANA",)
_QUECHUA_TEST = ("ESTEBAN", "LUIS", "IRMA", "SIMON", "MARIO", "MARCOS", "JULIA", "FRANCO")
_MBOSHI_RUN = 20  # clips in a row that go to the same use
_TAKEN = (0, 2, 5, 7, 10)  # of every 12 runs of Mboshi or articles of Breton, which makes about 100 minutes
_MBOSHI_TUNING_EVERY = 36  # runs
_AT_ONCE = 50  # clips that one ffmpeg decodes


class Clip(NamedTuple):
    path: Path
    speaker: str
    text: str
    recording: str = ""  # that it was cut from, if its place there is known
    place: Span | None = None
    is_cut: bool = True  # or else `path` is that whole recording


class Corpus(NamedTuple):
    name: str
    lang: str
    train: list[Clip]
    tuning: list[Clip]
    test: list[Clip]


def read_corpus(folder: Path, whole: bool = False) -> Corpus:
    """Mboshi and Breton have hours to train on, of which 100 minutes are taken unless `whole`."""
    readers: dict[str, Callable[[], Corpus]] = {
        "valid": lambda: _quechua(folder),
        "dev": lambda: _mboshi(folder, whole),
        "data/Chapter1": lambda: _kichwa(folder / "data"),
        "audio_text": lambda: _breton(folder / "audio_text", whole),
        "cldf/media": lambda: _jinghpaw(folder / "cldf" / "media"),
    }
    for mark, read in readers.items():
        if (folder / mark).is_dir():
            return read()
    raise TickerAsrError(f"{folder}: is none of the panel's corpora. docs/accuracy.md lists them.")


def _quechua(folder: Path) -> Corpus:
    def clips(part: str) -> list[Clip]:
        rows = map(str.split, read_lines(folder / part / "txt" / "segments"))
        texts = read_lines(folder / part / "txt" / f"{part}.que")
        pairs = zip(rows, texts, strict=True)
        return [Clip(folder / part / row[0], row[1], text) for row, text in pairs if float(row[3]) > 0 and text]

    valid = clips("valid")
    tuning, test = ([clip for clip in valid if clip.speaker in names] for names in (_QUECHUA_TUNING, _QUECHUA_TEST))
    return Corpus("Quechua", "qu", clips("train"), tuning, test)


def _mboshi(folder: Path, whole: bool) -> Corpus:
    def clip(path: Path) -> Clip:
        text = unicodedata.normalize("NFC", " ".join(read_lines(path.with_suffix(".mb"))))
        return Clip(path, path.name.partition("_")[0], text)

    runs = [(at // _MBOSHI_RUN, clip(path)) for at, path in enumerate(sorted((folder / "train").glob("*.wav")))]
    train = [each for run, each in runs if (run % _MBOSHI_TUNING_EVERY != 1 if whole else run % 12 in _TAKEN)]
    tuning = [each for run, each in runs if run % _MBOSHI_TUNING_EVERY == 1]
    return Corpus("Mboshi", "mdw", train, tuning, list(map(clip, sorted((folder / "dev").glob("*.wav")))))


def _kichwa(folder: Path) -> Corpus:
    def episodes(first: int, last: int) -> list[Clip]:
        clips = []
        for number in range(first, last + 1):
            own, name = folder / f"Chapter{number}", f"episode{number:02d}"
            for at, (place, text, _) in enumerate(_annotations(own / f"{own.name}.eaf", "default"), 1):
                clips.append(Clip(own / str(at) / f"{at}.mp4", name, text, name, place))
        return clips

    return Corpus("Kichwa", "qug", episodes(1, 13), episodes(14, 14), episodes(15, 17))


def _breton(folder: Path, whole: bool) -> Corpus:
    rows = sorted(line.split("\t") for line in itertools.islice(read_lines(folder / "metadata.tsv"), 1, None))
    clips = [Clip(folder / name, Path(name).name.partition("_")[0], text) for name, text in rows]
    read, tuning = ([c for c in clips if c.path.parent.name == name] for name in ("Kelaouenn_Brezhoneg", "An_Drouizig"))
    articles = {name: at for at, name in enumerate(sorted({clip.speaker for clip in read}))}
    train = [clip for clip in read if whole or articles[clip.speaker] % 12 in _TAKEN]
    return Corpus("Breton", "br", train, tuning, sorted({*clips} - {*read, *tuning}))


def _jinghpaw(folder: Path) -> Corpus:
    """Each of its three storytellers has a use."""
    clips = [
        Clip(sound, speaker, text, sound.stem.rpartition("_")[2], place, is_cut=False)
        for sound in sorted(folder.glob("*.mp3"))
        if sound.stem != "mc_jinghpaw_dwi"  # which not every copy of the corpus has
        for place, text, speaker in _annotations(sound.with_suffix(".eaf"), "utterance")
    ]
    train, tuning, test = ([clip for clip in clips if clip.speaker == name] for name in ("JG01", "JG02", "JG03"))
    return Corpus("Jinghpaw", "kac", train, tuning, test)


def _annotations(path: Path, tier: str) -> Iterator[tuple[Span, str, str]]:
    """With their text and speaker. The references are read apart from the product, which is what is measured."""
    root = ElementTree.parse(path).getroot()
    times = {slot.get("TIME_SLOT_ID"): int(slot.get("TIME_VALUE", 0)) / 1000 for slot in root.iter("TIME_SLOT")}
    timed = {each.get("ANNOTATION_ID"): each for each in root.iter("ALIGNABLE_ANNOTATION")}
    for found in root.iterfind(f"TIER[@TIER_ID='{tier}']"):
        for each in found.iterfind("ANNOTATION/*"):
            slots = timed[each.get("ANNOTATION_REF", each.get("ANNOTATION_ID"))]
            place = Span(times[slots.get("TIME_SLOT_REF1")], times[slots.get("TIME_SLOT_REF2")])
            yield place, each.findtext("ANNOTATION_VALUE", ""), found.get("PARTICIPANT", "")


def as_wav(clips: Sequence[Clip], folder: Path) -> list[Clip]:
    """Each cut out as a WAV file, in `folder` unless it is one already."""
    folder.mkdir(parents=True, exist_ok=True)
    made = {
        clip: folder / f"{at:05d}.wav" for at, clip in enumerate(clips) if not clip.is_cut or not wav_length(clip.path)
    }
    outputs = []
    for clip, target in made.items():
        part = {} if clip.is_cut or not clip.place else {"ss": clip.place.start, "to": clip.place.end}
        outputs.append(source(clip.path).audio.output(file_url(target), ac=1, ar=RATE, **part))
    for first in range(0, len(outputs), _AT_ONCE):
        graph = ffmpeg.merge_outputs(*outputs[first : first + _AT_ONCE]).overwrite_output()
        subprocess.run(command_line(graph), check=True, capture_output=True)
    return [clip._replace(path=made.get(clip, clip.path), is_cut=True) for clip in clips]


def as_data(clips: Sequence[Clip]) -> DataDir:
    named = {f"{clip.speaker}-{at:05d}": clip for at, clip in enumerate(clips)}
    utterances = [Utterance(key, named[key].speaker, key, text=named[key].text) for key in sorted(named)]
    return DataDir(utterances, {key: str(clip.path.absolute()) for key, clip in named.items()})
