#!/usr/bin/env python3
"""Text that is missed, misread and invented in real footage, and the time beside ffmpeg's decoding.

CLIPS has the videos that footage.toml names. tickerasr is told only the language. The peers are told where each
kind of text is, and in a clip that has none they get its lowest third.

example: benchmarks/footage.py clips
"""

import time
import tomllib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from frame_peers import PEERS, each_caption_once, spliced
from programs import decoding_seconds, read, stories_in

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.files import tidy
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.languages.language import Language, load_language
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in
from tickerasr.media.video import Video
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.runs.report.tables import table

_KINDS = ("crawl", "captions")
_SAMPLING = 0.24  # seconds between the peers' frames, in which the briefest caption here shows twice
_SPARSE_SAMPLING = 10.0  # the same in the long recordings that have no text, or the peers would take hours


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("clips")
    parser.compute()
    args = parser.parse_args()
    compute = compute_of(args)
    labels = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
    errors: list[list[object]] = []
    others: list[list[object]] = []
    for name, label in labels.items():
        language = load_language(label["lang"])
        paths = files_in(next(args.clips.glob(f"{name}*")), VIDEO_SUFFIXES)
        cached_seed(SeedRequest(language, compute))  # which is made once, and so isn't timed
        totals: dict[str, float] = defaultdict(float)
        for path in paths:
            totals["ffmpeg"] += decoding_seconds(path)
            done = read(path, language.code, "--kind", "all", "--subtitle-track", "none")
            readings = {kind: " ".join(s["text"] for s in stories_in(done) if s["source"] == kind) for kind in _KINDS}
            totals["seconds"] += done.seconds
            totals["invented"] += sum(len(_letters(readings[kind])) for kind in _KINDS if kind not in label)
            of_peers = [_peer(peer, path, label, language, totals) for peer in PEERS]
            for kind in (kind for kind in _KINDS if kind in label):
                rates = [_rates(label[kind], each.get(kind)) for each in (readings, *of_peers)]
                missed = count_errors(_letters(label[kind]), _letters(readings[kind])).deletions
                words = None if language.has_many_letters else rates[0][1]
                errors.append([name, kind, len(_letters(label[kind])), missed, words, *(cer for cer, _ in rates)])
        invented = [
            round(totals[key]) if key in totals else None for key in ("invented", *(f"{p} invented" for p in PEERS))
        ]
        ratios = [totals[key] / totals["ffmpeg"] if key in totals else None for key in ("seconds", *PEERS)]
        others.append([name, *invented, totals["ffmpeg"], *ratios])
    print(table(["clip", "kind", "characters", "missed", "WER %", "CER %", *PEERS], errors), end="\n\n")
    print(table(["clip", "characters invented", *PEERS, "ffmpeg's seconds", "times that", *PEERS], others))


def _peer(
    name: str, path: Path, label: Mapping[str, Any], language: Language, totals: dict[str, float]
) -> dict[str, str]:
    """Its text of each kind that the clip has. Its time, and what it invents, are added to `totals`."""
    kinds = [kind for kind in _KINDS if kind in label]
    started = time.perf_counter()
    frames = [frame.pixels for frame in Video(path).frames(_SAMPLING if kinds else _SPARSE_SAMPLING)]
    readings = {}
    for kind in kinds or ["invented"]:
        top, bottom, left, right = label.get(f"{kind}_box", (2 * len(frames[0]) // 3, None, 0, None))
        texts = PEERS[name]([frame[top:bottom, left:right] for frame in frames], language)
        if texts is None:
            return {}
        readings[kind] = spliced(texts) if kind == "crawl" else each_caption_once(texts, 2 if kinds else 1)
    totals[name] += time.perf_counter() - started
    if not kinds:
        totals[f"{name} invented"] += len(_letters(readings["invented"]))
    return readings


def _letters(text: str) -> list[str]:
    return list("".join(tidy(text).split()))


def _rates(truth: str, text: str | None) -> Sequence[float | None]:
    """CER, without spaces, and WER."""
    if text is None:
        return None, None
    return count_errors(_letters(truth), _letters(text)).rate, count_errors(truth.split(), text.split()).rate


if __name__ == "__main__":
    run(main)
