"""A folder of bulletins with their truth, from synthetic voices or from the real speech of a corpus."""

import itertools
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import Language
from tickerasr.media.audio import RATE
from tickerasr.progress import say
from tickerasr.speech.audio.features import sound_files, sounds
from tickerasr.studies.demonstration.bulletin import Truth, make_bulletin
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.running_order import BulletinOptions, Sentence, running_order
from tickerasr.studies.demonstration.speech import NOISE, DemoOptions, say_sentence, synthetic_test_set
from tickerasr.studies.demonstration.voices import TRAINING_VOICES
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_UTTERANCES_PER_VIDEO = 40  # of a corpus: seven minutes of festvox-ru, like the paper's bulletins
_CORPUS_NOISE = 2.0  # RMS; it only keeps the pauses from being digital silence


def render_bulletins(
    language: Language, speech: Path | None, music: Sequence[Path], options: BulletinOptions, out: Path, jobs: Jobs
) -> None:
    """`speech` has the data directories train and test. With none the voices are synthetic."""
    sizes = DemoOptions.load()
    inputs = [language.path, *music]
    if speech:
        train = DataDir.read(speech / "train", need=("text", "wav.scp"))
        test = DataDir.read(speech / "test", need=("text", "wav.scp"))
        inputs += [*core_files(speech / "train"), *core_files(speech / "test"), *sound_files(train)]
    step = Step(out, inputs, [options, None if speech else sizes], method="render_bulletins")
    if step.is_current():
        return
    with step.building() as draft:
        channel = _Channel(language, options, [path.absolute() for path in music], draft, out)
        if speech:
            truth = channel.from_corpus(train, jobs)
            test.write(draft / "test")
        else:
            truth = channel.synthetic(sizes, jobs)
            synthetic_test_set(truth, language, sizes, draft, out)
    say(f"{out}: {len(truth.recordings)} videos with {truth.summary()}")


@dataclass(frozen=True)
class _Channel:
    """Bulletins are written under `draft`, which is to become `final`."""

    language: Language
    options: BulletinOptions
    music: Sequence[Path]
    draft: Path
    final: Path

    def synthetic(self, sizes: DemoOptions, jobs: Jobs) -> DataDir:
        work = [(number, sizes.stories_per_video) for number in range(1, sizes.num_videos + 1)]
        return self._gather(jobs.run(self._synthetic, work, self.draft / "log" / "render", "rendering"))

    def from_corpus(self, data: DataDir, jobs: Jobs) -> DataDir:
        """The utterances keep their order. A story that is shown but not said is borrowed from another video."""
        work = []
        for number, start in enumerate(range(0, len(data), _UTTERANCES_PER_VIDEO), 1):
            end = start + _UTTERANCES_PER_VIDEO
            others = [*data.utterances[end:], *data.utterances[:start]] or data.utterances
            work.append((number, data.subset(data.utterances[start:end]), [u.text or "" for u in others[::-1]]))
        return self._gather(jobs.run(self._from_corpus, work, self.draft / "log" / "render", "rendering"))

    def _random_seed(self, number: int) -> int:
        return 1000 * self.options.seed + number

    def _synthetic(self, number: int, num_stories: int) -> Truth:
        rng = random.Random(self._random_seed(number))
        news = made_up_news(self.language, self._random_seed(number))
        voice = TRAINING_VOICES[(number - 1) % len(TRAINING_VOICES)]
        sentences = (say_sentence(text, self.language, voice, rng.randrange(1 << 20)) for text in news)
        stories = list(itertools.islice(self._stories(sentences, rng), num_stories))
        return self._render(number, stories, news, NOISE)

    def _from_corpus(self, number: int, data: DataDir, other_news: Sequence[str]) -> Truth:
        sentences = (Sentence(utterance.text or "", samples) for utterance, samples in sounds(data, RATE))
        stories = list(self._stories(sentences, random.Random(self._random_seed(number))))
        return self._render(number, stories, itertools.cycle(other_news), _CORPUS_NOISE)

    def _stories(self, sentences: Iterator[Sentence], rng: random.Random) -> Iterator[list[Sentence]]:
        while story := list(itertools.islice(sentences, rng.randint(1, self.options.max_sentences))):
            yield story

    def _render(
        self, number: int, stories: Sequence[Sequence[Sentence]], other_news: Iterator[str], noise: float
    ) -> Truth:
        name = f"bulletin{number:02d}"
        items = running_order(stories, other_news, self.options, random.Random(self._random_seed(number)))
        path = self.draft / "videos" / f"{name}.avi"
        truth = make_bulletin(path, items, self.language, self.options, self._random_seed(number), noise, self.music)
        write_lines(self.draft / "shown" / f"{name}.txt", truth.shown)
        return truth

    def _gather(self, truths: Sequence[Truth]) -> DataDir:
        said = [utterance for truth in truths for utterance in truth.said]
        videos = {u.recording: str(self.final.absolute() / "videos" / f"{u.recording}.avi") for u in said}
        data = DataDir(said, videos)
        data.write(self.draft / "truth")
        write_table(self.draft / "truth" / "shared", {k: v for truth in truths for k, v in truth.shared.items()})
        return data
