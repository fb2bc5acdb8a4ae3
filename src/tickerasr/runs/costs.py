"""The time and disk that the main job will take.

The figures are seconds on the two cores of docs/benchmarks.md. `speeds` scales them to this machine.
"""

from pathlib import Path
from typing import NamedTuple

from tickerasr.harvest.growth import MOST_ROUNDS
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.runs.effort import Effort
from tickerasr.runs.progress import Phase
from tickerasr.runs.speeds import Speeds
from tickerasr.speech.nnet.nnet_dir import member_folder
from tickerasr.speech.nnet.options import GOING_ON, LEAST_SHARE, NnetOptions

_USUAL_JOBS = 2
_TRAINED_SHARE = 0.7  # of the sound that has text: the rest is pauses, is not confirmed, or is held out
_KEPT_SHARE = 0.85  # of the harvest, which is not held out
_SEARCH_COST = 2.5  # times the decoding of a picture
_HOURS_AT_FULL_TEST = 20  # beyond these, the held-out sets grow no more
_FEWEST_ROUNDS = 2  # which an hour or more of speech needs
_USUAL_ROUNDS = 3
_NETWORK_HOURS = 0.4  # from which the judges are networks
_FRAMES_AN_HOUR = 360_000
_FIXED_BYTES = 0.25e9  # graphs and models
_BYTES_AN_HOUR = 0.23e9  # sound, features and alignments
_ENCODED_BYTES_AN_HOUR = 3600 * 50 * 2  # for each of the encoder's values
_EXAMPLE_BYTES_AN_HOUR = 0.3e9  # while a network with no encoder is trained
_STRIP_BYTES_AN_HOUR = 0.05e9
_SECOND_WIDTH = 1024
_SECOND_COST = 3.6 * 768**2  # times the first encoder's, over the square of its width


class Job(NamedTuple):
    hours: float  # of the recordings that may have text
    untranscribed_hours: float
    files: int
    new_hours: float  # of all recordings, less those that an earlier run has taken in
    new_files: int
    picture_hours: float  # that are yet to be searched
    lm_words: float  # of other text: the user's, and what the language's word list is worth
    encoder_width: int  # 0 for none
    jobs: int
    effort: Effort = Effort.NORMAL
    annotated_hours: float = 0.0  # of `hours`. They are checked, and need no harvest

    @property
    def has_second_encoder(self) -> bool:
        return self.encoder_width > 0 and self.effort is Effort.BEST

    @property
    def networks(self) -> int:
        return self.effort.networks * (1 + self.has_second_encoder) if self.encoder_width else 1


def plan(job: Job, speeds: Speeds) -> list[Phase]:
    shared = speeds.slowness * _USUAL_JOBS / job.jobs  # for work that all the jobs share
    paired = speeds.slowness * _USUAL_JOBS / min(job.jobs, 2)  # and for work that two do
    alone = speeds.slowness
    hours = job.hours
    pictures = 3600 * job.picture_hours
    searching = _SEARCH_COST * speeds.decoding * pictures / max(min(job.jobs, 2 * job.new_files), 1)
    encoding = 3600 * speeds.encoding / job.jobs if job.encoder_width else 0.0
    trained = _TRAINED_SHARE * hours
    network = _network_seconds(trained, job) * speeds.slowness
    heard = min(job.untranscribed_hours + 0.12 * hours, trained * SelfTrainingOptions.load().max_ratio)
    share = heard / max(trained, 0.01)
    again = encoding * _SECOND_COST / job.encoder_width**2 if job.has_second_encoder else 0.0
    scored = min(hours, _HOURS_AT_FULL_TEST)
    words = job.lm_words + 7000 * hours
    graphs = min(words / 50_000, 1.0)

    return [
        Phase(1, "stage 1", "searching pictures", 1 + searching + 0.03 * job.new_files * shared, amount=pictures),
        Phase(2, "stage 2", "reading", 2 + ((20 if pictures else 0) + 0.02 * pictures + 0.06 * job.new_files) * shared),
        Phase(3, "stage 3", "spelling out numbers", (1 + 0.5 * hours) * alone),
        Phase(4, "stage 4", "looking for repeats", 3 + (6 * job.new_hours + 3 * hours + 0.05 * job.files) * shared),
        *_checking(job, encoding, shared, paired),
        *_harvesting(job, encoding, shared, paired),
        Phase(5, "stage 5", "training Gaussian models", (12 + (14 if encoding else 60) * trained) * shared),
        Phase(6, "stage 6", "building the language models", (4 + 20 * graphs) * alone),
        Phase(7, "stage 7", "preparing the network", 3 * alone),
        Phase(7, "data/train/encoded_second", "encoding again", 10 + again * hours, job.has_second_encoder),
        *_training("nnet", "training the network", 20 + network, job),
        Phase(7, "exp/nnet/graph_open_subwords", "decoding", (10 + 30 * scored) * shared + 50 * graphs * paired),
        Phase(
            7,
            "data/untranscribed/encoded",
            "hearing untranscribed speech",
            10 + (encoding + again + 60 * shared) * heard,
            heard > 0,
        ),
        *_training("nnet_self", "training it again", 20 + network * (1 + share), job, share > 0.1),
        *_training("nnet_all", "learning from the held-out speech", 20 + GOING_ON * network / _KEPT_SHARE, job),
        Phase(7, "model", "writing the model", 5 * alone),
    ]


def _checking(job: Job, encoding: float, shared: float, paired: float) -> list[Phase]:
    hours = job.annotated_hours
    phases = [
        Phase(4, "data/annotated/encoded", "encoding", 3 + encoding * min(job.new_hours, hours), encoding > 0),
        Phase(4, "exp/checkers", "training judges", _judges_seconds(hours, encoding > 0) * paired),
        Phase(4, "data/checked", "checking the annotations", (3 + 18 * hours) * shared),
    ]
    return phases if hours else []


def _harvesting(job: Job, encoding: float, shared: float, paired: float) -> list[Phase]:
    hours = job.hours - job.annotated_hours
    if job.annotated_hours and not hours:
        return []
    phases = [Phase(4, "data/paired", "placing the first text", (3 + 14 * min(hours, 1)) * shared)]
    for number in range(1, MOST_ROUNDS + 1):
        if number == 2 and encoding:
            phases.append(Phase(4, "data/loose/encoded", "encoding", 3 + encoding * min(job.new_hours, hours)))
        is_likely = number <= (_FEWEST_ROUNDS if hours >= 1 else _USUAL_ROUNDS)
        judges = _judges_seconds(hours, number > 1 and encoding > 0) * paired
        listening = (3 + (14 if number > 1 and encoding and hours > _NETWORK_HOURS else 30) * hours) * shared
        phases += [
            Phase(4, f"exp/judges{number}", f"round {number}: training judges", judges, is_likely),
            Phase(4, f"exp/heard{number}", f"round {number}: listening", listening, is_likely),
        ]
    return [*phases, Phase(4, "data/harvested", "confirming each word", (3 + 18 * hours) * shared)]


def _judges_seconds(hours: float, is_encoded: bool) -> float:
    return 6 + 10 * min(hours, 0.7) + (10 + 25 * min(hours, 2.2) if is_encoded and hours > _NETWORK_HOURS else 0)


def _training(name: str, doing: str, seconds: float, job: Job, is_likely: bool = True) -> list[Phase]:
    """`seconds` are those of one network."""
    out = Path("exp", name)
    if job.networks == 1:
        return [Phase(7, str(out), doing, seconds, is_likely)]
    parts = {str(member_folder(out, at)): f"{doing}, {at + 1} of {job.networks}" for at in range(job.networks)}
    return [Phase(7, mark, text, seconds, is_likely) for mark, text in parts.items()]


def _network_seconds(hours: float, job: Job) -> float:
    options = job.effort.sized(NnetOptions.load(), 60 * hours, over_encoder=job.encoder_width > 0)
    updates = options.num_updates(round(hours * _FRAMES_AN_HOUR))
    jobs = min(job.jobs, max(updates // LEAST_SHARE, _USUAL_JOBS))
    return updates * options.batch_size * options.layers * (options.width / 192) ** 1.3 * 8.5e-4 * _USUAL_JOBS / jobs


def disk_bytes(job: Job, stop_stage: int) -> float:
    """At the run's peak, with what it has already."""
    needed = _STRIP_BYTES_AN_HOUR * job.picture_hours
    hours = job.hours + job.untranscribed_hours
    if stop_stage >= 4:
        encoded_hours = job.hours + min(job.untranscribed_hours, SelfTrainingOptions.load().max_ratio * job.hours)
        width = job.encoder_width + _SECOND_WIDTH * (job.has_second_encoder and stop_stage >= 7)
        needed += _BYTES_AN_HOUR * hours + _ENCODED_BYTES_AN_HOUR * width * encoded_hours
    if stop_stage >= 6:
        needed += _FIXED_BYTES
    if stop_stage >= 7 and not job.encoder_width:
        needed += _EXAMPLE_BYTES_AN_HOUR * _TRAINED_SHARE * job.hours
    return needed
