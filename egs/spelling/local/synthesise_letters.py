#!/usr/bin/env python3
"""Record a language's letters, and some spelled words, in synthetic voices: OUT/VOICE/b_1.wav, OUT/VOICE/a-n-n_1.wav.

example: local/synthesise_letters.py --lang en work/recordings
"""

import itertools
import random

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.media.audio import write_wav
from tickerasr.studies.demonstration.voices import TEST_VOICES, TRAINING_VOICES, speak, with_noise
from tickerasr.work.step import Step

_TAKES = 3  # for each voice
_WORDS = 6  # for each voice
_NOISE = 250.0  # RMS; without it, one synthesiser's letters are all too easy


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    rng = random.Random(0)
    step = Step(args.out, [language.path])
    if step.is_current():
        return
    with step.building() as draft:
        for voice in (*TRAINING_VOICES, *TEST_VOICES):
            words = [rng.choices(language.letters, k=rng.randint(3, 6)) for _ in range(_WORDS)]
            for letters, take in [
                *itertools.product(language.letters, range(1, _TAKES + 1)),
                *((word, 1) for word in words),
            ]:
                random_seed = rng.randrange(1 << 20)
                samples = speak(". ".join(map(language.upper, letters)) + ".", language.voice, voice, random_seed)
                write_wav(
                    draft / voice.variant / f"{'-'.join(letters)}_{take}.wav",
                    [with_noise(samples, _NOISE, random_seed, 0.3)],
                )


if __name__ == "__main__":
    run(main)
