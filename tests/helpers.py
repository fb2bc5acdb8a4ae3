"""What several test files share."""

import os
import subprocess
from functools import cache
from pathlib import Path

import numpy as np

from launcher import can_fork, forked
from tickerasr.kaldi.formats.archive import write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.schedule import LdaMlltOptions, MonoOptions, SatOptions, TriOptions
from tickerasr.kaldi.hmm.train import train
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.media.audio import write_wav
from tickerasr.speech.audio.mfcc import cmvn_stats
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.speech.recognition.graph import make_graph_dir
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise

ROOT = Path(__file__).parents[1]
INPUTS = ROOT / "tests" / "inputs"  # their wording is invented and model-labelled
STORED = ROOT / "tests" / "stored" / "format1"


def sh(*command, check=True, timeout=300, env=None, to=subprocess.PIPE, **options):
    words = list(map(str, command))
    environment = {**os.environ, "PATH": f"{ROOT / '.venv' / 'bin'}:{os.environ['PATH']}", **(env or {})}
    if can_fork(command[0]) and not env and to == subprocess.PIPE and set(options) <= {"cwd"}:
        done = forked(words, environment, timeout, **options)
    else:
        done = subprocess.run(
            words, stdout=to, stderr=subprocess.PIPE, text=True, timeout=timeout, env=environment, **options
        )
    assert "Traceback" not in done.stderr, done.stderr
    assert not check or done.returncode == 0, done.stderr
    return done


class Tones:
    """A toy language whose features are drawn from known Gaussians, so that whole systems train in a second.

    Each letter has three states, is coloured by the letter before it, and is distorted by its speaker.
    """

    WORDS = ("ab", "ba", "abi", "kale", "el", "bilek", "ika", "lake", "eki", "kil")
    DIM = 8

    def __init__(self, folder):
        self.folder, self.rng = folder, np.random.default_rng(0)
        self.means = {letter: self.rng.normal(0, 2, (3, self.DIM)) for letter in "abeikl"}
        self.dictionary = make_dictionary(self.WORDS, load_language("tr"))[0]
        prepare_lang(self.dictionary, LangOptions(), folder / "lang")
        self.lang = Lang(folder / "lang")
        self.times = {}
        self.train, self.test = self._data("train", 6, 25), self._data("test", 2, 25)
        self.lm = estimate(Corpus.of(utterance.words for utterance in self.train), 2)
        write_grammar(self.lm, self.lang.word_ids, folder / "lang" / "G.fst")

    def _say(self, key, words):
        parts, before = [self._silence()], "a"
        self.times[key] = []
        for word in words:
            start = sum(map(len, parts))
            for letter in word:
                states = self.means[letter] + 0.4 * np.outer([1, 0.3, 0], self.means[before][2])
                parts.append(np.repeat(states, self.rng.integers(2, 5, 3), axis=0) + np.eye(self.DIM)[0] * 12)
                before = letter
            self.times[key].append((start, sum(map(len, parts))))
            parts += [self._silence()] if self.rng.random() < 0.3 else []
        frames = np.vstack([*parts, self._silence()])
        return frames + self.rng.normal(0, 1, frames.shape)

    def _silence(self):
        return np.zeros((self.rng.integers(16, 24), self.DIM))

    def _data(self, name, speakers, each):
        features, texts, stats = {}, {}, {}
        for speaker in (f"{name}{number}" for number in range(speakers)):
            distortion = np.eye(self.DIM) + self.rng.normal(0, 0.06, (self.DIM, self.DIM))
            for key in (f"{speaker}-{number:02d}" for number in range(each)):
                texts[key] = self.rng.choice(self.WORDS, self.rng.integers(2, 6)).tolist()
                features[key] = (self._say(key, texts[key]) @ distortion).astype(np.float32)
                stats[speaker] = stats.get(speaker, 0) + cmvn_stats(features[key])
        folder = self.folder / name
        places = write_matrices(folder / "data" / "feats.ark", features.items())
        cmvn = write_matrices(folder / "data" / "cmvn.ark", stats.items())
        utterances = [
            Utterance(
                key,
                key[:-3],
                key,
                text=" ".join(words),
                features=f"{folder}/data/feats.ark:{places[key]}",
                num_frames=len(features[key]),
            )
            for key, words in texts.items()
        ]
        data = DataDir(utterances, {}, {speaker: f"{folder}/data/cmvn.ark:{at}" for speaker, at in cmvn.items()})
        data.write(folder)
        return data

    @cache  # noqa: B019
    def system(self, rung, compute):
        """A trained system, its directory, and its graph directory."""
        short = {"num_iters": 8, "max_iter_inc": 5, "num_gaussians": 300}
        later = short | {"realign_iters": (4,), "frames_per_leaf": 100.0}
        source, schedule = {
            "mono": (None, MonoOptions(**short, realign_iters=(1, 2, 3, 5))),
            "tri": ("mono", TriOptions(**later)),
            "quin": ("mono", TriOptions(**later, context_width=5)),
            "lda_mllt": ("tri", LdaMlltOptions(**later, dim=10, splice=1, mllt_iters=(2, 5))),
            "sat": ("lda_mllt", SatOptions(**later, fmllr_iters=(2, 5))),
        }[rung]
        folder = self.folder / compute.choice.name / rung
        system = train(self.train, self.lang, schedule, folder, compute, source and self.system(source, compute)[0])
        (folder / "graph").mkdir()
        make_graph_dir(system, self.lang, folder / "graph", compute)
        return system, folder, folder / "graph"


def write_confs(folder, **confs):
    """A directory for --conf, with short training unless told otherwise."""
    short = "--num-iters=8 --max-iter-inc=5 --realign-iters=4"
    quick = {"mono": "--num-iters=12 --max-iter-inc=8", "tri": short, "lda_mllt": short, "sat": short}
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (quick | confs).items():
        (folder / f"{name}.conf").write_text(text.replace(" ", "\n"))
    return folder


def say_into(path, text, lang="tr", pause=0.4):
    """A WAV file in which a synthetic voice says each sentence of `text`."""
    language = load_language(lang)
    parts = [say_sentence(part, language, TRAINING_VOICES[0], 0).samples for part in text.split(". ")]
    write_wav(path, [with_noise(part, NOISE, 0, lead=pause) for part in parts])
    return path
