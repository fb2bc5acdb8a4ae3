#!/usr/bin/env python3
"""How much of the speech `tickerasr transcribe` gives to the right speaker, where two to four real voices take turns.

A CORPUS is one of the panel's, or LibriSpeech's test-clean. Any model will do, as only its words' times matter.

example: benchmarks/speakers.py work/bootstrap/model test-clean que_spa_clean mcjinghpaw
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy
from conversations import Conversation, conversations, voices_of

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.media.audio import RATE, write_wav
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.speech.voices.diarising import SHORTEST_PAUSE, diarise, stretches_in
from tickerasr.timed.spans import Span

_COLUMNS = "voices", "recordings", "minutes", "right %", "in the worst", "number right %", "right %, number given"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model")
    parser.add_argument("corpora", nargs="+", type=Path, metavar="CORPUS")
    parser.add_argument("--count", type=int, default=12, help="recordings of each corpus")
    parser.add_argument("--tuning", action="store_true", help="take the voices that the settings were chosen on")
    args = parser.parse_args()
    transcribe = Transcriber(Bundle.read(args.model), shared_engine(choose_engine(None)))
    rows = []
    for folder in args.corpora:
        name, voices = voices_of(folder, tuning=args.tuning)
        found = np.array([_scored(each, transcribe) for each in conversations(voices, (2, 3, 4), args.count)])
        seconds, right, counted, given = found.T
        shares = 100 * np.average(right, weights=seconds), 100 * right.min(), 100 * counted.mean()
        rows.append(
            [name, len(voices), len(found), seconds.sum() / 60, *shares, 100 * np.average(given, weights=seconds)]
        )
    print(table(["corpus", *_COLUMNS], rows))


def _scored(conversation: Conversation, transcribe: Transcriber) -> tuple[float, float, bool, float]:
    count = len({name for _, name in conversation.turns})
    with tempfile.TemporaryDirectory() as folder:
        sound = Path(folder, "conversation.wav")
        seconds = write_wav(sound, [conversation.samples])
        words = transcribe(sound, checks_language=False).words
        spans = [Span(word.start, word.end) for word in words]
        speech = detect_speech([conversation.samples]).spans(SHORTEST_PAUSE)
        given = diarise(stretches_in(sound, RATE, speech), speech, spans, count).speakers
    speakers = [word.speaker for word in words]
    right = [_share_right(spans, each, conversation) for each in (speakers, given)]
    return seconds, right[0], len(set(speakers)) == count, right[1]


def _share_right(words: Sequence[Span], speakers: Sequence[object], conversation: Conversation) -> float:
    """Of the words' time. Each tier stands for one person at most, and each person has one tier."""
    people = sorted({name for _, name in conversation.turns})
    tiers = list(dict.fromkeys(speakers))
    shared = np.zeros((len(tiers), len(people)))
    for word, speaker in zip(words, speakers, strict=True):
        for turn, name in conversation.turns:
            shared[tiers.index(speaker), people.index(name)] += word.overlap(turn)
    return float(shared[scipy.optimize.linear_sum_assignment(shared, maximize=True)].sum() / shared.sum())


if __name__ == "__main__":
    run(main)
