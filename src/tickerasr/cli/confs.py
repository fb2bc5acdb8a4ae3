"""Every conf file that exists, so that a run can check them all before its slow work."""

from tickerasr.errors import TickerAsrError
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.pairing import PairOptions
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.kaldi.engine.install import EngineOptions
from tickerasr.kaldi.formats.basis import GrowthOptions
from tickerasr.kaldi.hmm.prepare_lang import LangOptions
from tickerasr.kaldi.hmm.schedule import RUNGS
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.open_vocabulary import VocabularyOptions
from tickerasr.media.options import MediaOptions
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions, ReadOptions
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.settings import Settings, conf_dirs
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.spec import EncoderOptions
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.recognition.decoder import DecodeOptions, NetworkSearch
from tickerasr.speech.recognition.phone_sets import DictOptions
from tickerasr.speech.recognition.scoring import ScoreOptions
from tickerasr.speech.spelling.letters import SpellingOptions
from tickerasr.work.jobs.slurm import SlurmOptions

_KINDS: tuple[type[Settings], ...] = (
    AdaptOptions,
    CutOptions,
    DecodeOptions,
    DictOptions,
    EncoderOptions,
    EngineOptions,
    GlyphOptions,
    LangOptions,
    LmOptions,
    MediaOptions,
    MfccOptions,
    NetworkSearch,
    NnetOptions,
    PairOptions,
    GrowthOptions,
    ReaderOptions,
    ReadOptions,
    ScoreOptions,
    SelfTrainingOptions,
    SlurmOptions,
    SpellingOptions,
    SpotOptions,
    TickerOptions,
    VocabularyOptions,
    *RUNGS.values(),
)
CONFS = {kind.conf: kind for kind in _KINDS}
_OF_STUDIES = ("bulletin", "demo", "svtr", "vtln")  # each is checked by the stage that reads it


def check_confs() -> None:
    known = sorted([*CONFS, *_OF_STUDIES])
    for folder in conf_dirs():
        for path in sorted(folder.glob("[!.]*.conf")):
            if path.stem not in known:
                raise TickerAsrError(f"{path}: nothing reads a file of this name. Use one of: {', '.join(known)}.")
    for kind in CONFS.values():
        kind.load()
    MediaOptions.current()  # a recipe's own --audio-track and --programme
