#!/usr/bin/env python3
"""Fine-tune Whisper with transformers for a given time, and print what it hears in each test clip, as JSON.

TRAIN and TEST are Kaldi data directories of WAV files at 16 kHz. It needs nothing of tickerasr, only:

    pip install transformers torch

Whisper always takes 30 s, so training clips are joined up to that, which gets it through them several times as fast.

example: benchmarks/tuned_whisper.py --model openai/whisper-base --minutes 20 train/shown test/said
"""

import argparse
import json
import random
import sys
import time
import wave
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor

_RATE = 16000
_LONGEST = 30 * _RATE
_MOST_TOKENS = 440
_WARM_UP = 0.1  # of the time
_BATCH = 2  # windows
_TEST_BATCH = 16

Clip = tuple[np.ndarray, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    parser.add_argument("--model", default="openai/whisper-base")
    parser.add_argument("--minutes", type=float, required=True, help="of training")
    parser.add_argument("--rate", type=float, default=1e-4, help="the highest learning rate")
    parser.add_argument("--language", default="sw", help="the token that the new language takes over")
    args = parser.parse_args()
    torch.manual_seed(0)
    processor = WhisperProcessor.from_pretrained(args.model, language=args.language, task="transcribe")
    model = WhisperForConditionalGeneration.from_pretrained(args.model)
    _train(model, processor, list(_clips(args.train).values()), 60 * args.minutes, args.rate)
    print(json.dumps(dict(_transcribed(model, processor, _clips(args.test), args.language))))


def _clips(data: Path) -> dict[str, Clip]:
    def table(name: str) -> dict[str, str]:
        return dict(line.partition(" ")[::2] for line in (data / name).read_text("utf-8").splitlines())

    sounds = {}
    for name, path in table("wav.scp").items():
        with wave.open(path) as sound:
            sounds[name] = np.frombuffer(sound.readframes(sound.getnframes()), "<i2") / np.float32(32768)
    texts = table("text")
    rows = ((key, *row.split()) for key, row in table("segments").items())
    return {key: (sounds[name][int(float(a) * _RATE) : int(float(b) * _RATE)], texts[key]) for key, name, a, b in rows}


def _windows(clips: list[Clip]) -> Iterator[Clip]:
    """Without end. One in four is a single clip, as each is in the test."""
    rng = random.Random(0)
    usable = [clip for clip in clips if len(clip[0]) <= _LONGEST]
    held: list[Clip] = []
    room = _LONGEST
    while True:
        for clip in rng.sample(usable, len(usable)):
            if held and sum(len(sound) for sound, _ in (*held, clip)) > room:
                yield np.concatenate([sound for sound, _ in held]), " ".join(text for _, text in held)
                held, room = [], _LONGEST if rng.random() > 0.25 else 0
            held.append(clip)


def _features(processor: Any, sounds: list[np.ndarray]) -> Any:
    return processor.feature_extractor(sounds, sampling_rate=_RATE, return_tensors="pt").input_features


def _quickly() -> Any:
    """In bfloat16 where the processor has it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())


def _train(model: Any, processor: Any, clips: list[Clip], seconds: float, rate: float) -> None:
    model.train()
    optimiser = torch.optim.AdamW(model.parameters(), rate, fused=True)
    windows = _windows(clips)
    started = time.monotonic()
    while (done := (time.monotonic() - started) / seconds) < 1:
        optimiser.param_groups[0]["lr"] = rate * min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        sounds, texts = zip(*(next(windows) for _ in range(_BATCH)), strict=True)
        tokens = processor.tokenizer(list(texts), padding=True, return_tensors="pt")
        labels = tokens.input_ids.masked_fill(tokens.attention_mask == 0, -100)[:, 1:_MOST_TOKENS]
        features = _features(processor, list(sounds))
        with _quickly():
            loss = model(input_features=features, labels=labels.contiguous()).loss
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        optimiser.zero_grad()
        print(f"{done:.0%} loss {loss.item():.3f}", file=sys.stderr)


def _transcribed(model: Any, processor: Any, clips: dict[str, Clip], language: str) -> Iterator[tuple[str, str]]:
    """The length of each is bounded by that of its sound, so that a loop costs it little."""
    model.eval()
    keys = sorted(clips, key=lambda key: len(clips[key][0]))
    for first in range(0, len(keys), _TEST_BATCH):
        batch = keys[first : first + _TEST_BATCH]
        sounds = [clips[key][0] for key in batch]
        most = min(10 + 10 * len(sounds[-1]) // _RATE, _MOST_TOKENS)
        features = _features(processor, sounds)
        with torch.no_grad(), _quickly():
            tokens = model.generate(features, language=language, task="transcribe", max_new_tokens=most)
        yield from zip(batch, processor.batch_decode(tokens, skip_special_tokens=True), strict=True)


if __name__ == "__main__":
    main()
