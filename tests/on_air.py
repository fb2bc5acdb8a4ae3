"""Bulletins without a picture: the sound, and the stories as stage 3 would leave them. Synthetic speech."""

import itertools
import random

import numpy as np

from helpers import ROOT, sh
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.audio.music import music_bed
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.running_order import BulletinOptions, running_order
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.studies.harvest_errors import harvest_result

TIDY = {"unspoken": 0, "unshown": 0, "reworded": 0, "music_snr": 60}


class Bulletins:
    def __init__(self, work, lang):
        self.work, self.language = work, load_language(lang)
        self.words = normaliser(self.language).words
        self.stories, self.said, self.shared, self.sounds = [], [], {}, {}

    def add(self, name, num_stories, voices=1, **conditions):
        options, seed = BulletinOptions(**TIDY | conditions), len(self.sounds) + 1
        rng, news = random.Random(seed), made_up_news(self.language, seed)
        stories = [
            [say_sentence(next(news), self.language, voice, seed) for _ in range(rng.randint(1, options.max_sentences))]
            for voice in itertools.islice(itertools.cycle(TRAINING_VOICES[:voices]), num_stories)
        ]
        items = running_order(stories, news, options, rng)
        parts, spans, clock = [], [], 0.0
        for item in items:
            start = clock
            for sentence, shared in zip(item.sentences, item.shared, strict=True):
                parts.append(np.pad(sentence.samples, (0, round(0.3 * RATE))))
                key, end = f"{name}-{len(parts):03d}", clock + len(parts[-1]) / RATE
                self.said.append(Utterance(key, name, name, clock, end, sentence.text))
                self.shared[key], clock = shared, end
            spans.append((start, clock))
            parts.append(np.zeros(round(options.story_pause * RATE)))
            clock += options.story_pause
        track = np.concatenate(parts)
        track += music_bed(len(track), track.std() * 10 ** (-options.music_snr / 20), seed)
        self.sounds[name] = str(self.work / "videos" / f"{name}.wav")
        write_wav(self.work / "videos" / f"{name}.wav", [with_noise(track, NOISE, seed)])

        captions = [item.caption for item in items]
        if options.crawl == "shuffled":
            rng.shuffle(captions)
        if options.crawl == "looping":
            captions = itertools.cycle(filter(None, captions))
        for number, (caption, (start, end)) in enumerate(zip(captions, spans, strict=False)):
            lag = 4 + (0 if options.crawl == "waiting" else number)
            if caption:
                text = " ".join(self.words(caption))
                self.stories.append(Utterance(f"{name}-{number:04d}", name, name, start + lag, end + lag, text))

    def harvest(self, *options, lang=None, **more):
        spoken = self.work / "data" / "spoken"
        DataDir(self.stories, self.sounds).write(spoken)
        write_table(spoken / "utt2band", {story.id: 0 for story in self.stories})
        where = "--videos", self.work / "videos", "--work", self.work, "--lang", lang or self.language.code
        return sh(ROOT / "run.sh", *where, "--stage", 4, "--stop-stage", 4, *options, timeout=900, **more)

    def score(self, name, part="harvested"):
        said = DataDir([u for u in self.said if u.recording == name])
        harvested = DataDir([u for u in DataDir.read(self.work / "data" / part) if u.recording == name])
        return harvest_result(said, harvested, self.words, {u.id: self.shared[u.id] for u in said})
