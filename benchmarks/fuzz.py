#!/usr/bin/env python3
"""Give each parser of timed text damaged files, and then files of ten times the size.

A file must be read or refused. One that gives a traceback, or takes too long, is saved in OUT. The files start from
those in tests/timed_samples.py.

example: benchmarks/fuzz.py --minutes 10 work/fuzz
"""

import contextlib
import io
import random
import re
import signal
import sys
import time
import traceback
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from tickerasr.cli.recipes import ROOT
from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.languages.language import load_language
from tickerasr.runs.report.tables import table
from tickerasr.timed.reader import read_timed
from tickerasr.timed.remarks import speech_of

_LONGEST = 5.0  # seconds of the processor, for a file of under a megabyte
_TOKENS = [
    *b"< > </ /> & &# &#x ; \" ' { } [ ] ( ) : , . - -->".split(),
    *b"| \\ \\N # * <!-- <![CDATA[ <rt> <br> = ! null true [] {}".split(),
    *b"0 -1 1e999 nan 99999999999999999999 00:00:00 \\ud800 &#0; &#xD800; \xff\xfe \xc2 \x8a \x8f \xe2\x99\xaa".split(),
    *(b"\n", b"\n\n", b"\r", b" ", b"\t", b"\0", "٣".encode(), "²".encode(), "ם".encode(), b"NOTE", b"WEBVTT"),
]
_REPEATS = (2, 10, 200, 20_000)
_LARGEST = 1 << 20  # bytes


def main() -> int:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.add_argument("--minutes", type=float, default=10.0, help="of the processor, for each format (default: 10)")
    args = parser.parse_args()
    sys.path.insert(0, str(ROOT / "tests"))
    from timed_samples import SAMPLES

    samples = {suffix: each if isinstance(each, bytes) else each.encode() for suffix, each in SAMPLES.items()}
    signal.signal(signal.SIGVTALRM, _too_long)
    rows = []
    for suffix in samples:
        rng = random.Random(f"0 {suffix}")
        outcomes = fuzzed(args.out / f"x.{suffix}", samples[suffix], list(samples.values()), 60 * args.minutes, rng)
        seconds = [
            _seconds_for(args.out / f"x.{suffix}", lengthened(samples[suffix], suffix, n)) for n in (1000, 10_000)
        ]
        rows.append([suffix, *(outcomes[kind] for kind in ("read", "refused", "failed")), seconds[1] / seconds[0]])
        print(*rows[-1], file=sys.stderr)
    print(table(["format", "read", "refused", "failed", "20,000 cues, in times 2,000"], rows))
    return int(any(row[3] for row in rows))


def fuzzed(path: Path, sample: bytes, others: Sequence[bytes], seconds: float, rng: random.Random) -> Counter[str]:
    """A small file that was read is damaged further now and then."""
    outcomes: Counter[str] = Counter()
    pool = [sample]
    path.parent.mkdir(parents=True, exist_ok=True)
    end = time.process_time() + seconds
    while time.process_time() < end:
        data = mutated(rng.choice([sample, rng.choice(pool)]), others, rng)
        path.write_bytes(data)
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, _LONGEST)
            with contextlib.redirect_stderr(io.StringIO()):  # which is told of each guessed code page
                outcome = attempt(path)
        except Exception:
            outcome = "failed"
            write_bytes(path.with_stem(f"failed{outcomes[outcome] % 20}"), data)
            traceback.print_exc(limit=-2)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        outcomes[outcome] += 1
        if outcome == "read" and len(data) < 4 * len(sample):
            pool = [*pool[-200:], data]
    return outcomes


def attempt(path: Path) -> str:
    try:
        for part in read_timed(path, load_language("tr").written_letters).parts:
            "".join(line for cue in speech_of(part.cues) for line in cue.lines).encode()
    except TickerAsrError:
        return "refused"
    return "read"


def mutated(data: bytes, others: Sequence[bytes], rng: random.Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice((0, 0, 1, 2, 5, 20, 200))
        other = rng.choice(others)
        piece = rng.choice(
            [rng.choice(_TOKENS), rng.randbytes(1), other[rng.randrange(len(other)) :][:30], data[start:end], b""]
        )
        times = rng.choices((1, *_REPEATS), (300, 30, 30, 10, 1))[0]
        data = (data[:start] + piece * times + (data[end:] if rng.random() > 0.03 else b""))[:_LARGEST]
    return data


def lengthened(sample: bytes, suffix: str, times: int) -> bytes:
    """With its cues so many times over, each time with other words."""
    body = {
        "ass": rb"Dialogue.*", "smi": rb"<SYNC.*(?=</BODY)", "ttml": rb"<p .*</p>", "srv3": rb"<p .*</p>",
        "srv1": rb"<text .*</text>", "json3": rb',\n\{"tStartMs":1000.*\}(?=\]\}\n)', "scc": rb"00:.*",
        "vtt": rb"\n00:.*",
        "TextGrid": rb"    intervals \[1.*", "eaf": rb"<ANNOTATION>.*</ANNOTATION>", "stl": rb".{256}\Z",
    }  # fmt: skip
    match = re.search(body.get(suffix, rb".*"), sample, re.DOTALL)
    assert match is not None
    copies = (match[0].replace(b"Good", b"%04d" % at).replace(b"Here", b"%04d" % at) for at in range(times))
    head = sample[: match.start()].replace(b"size = 4", b"size = %d" % (4 * times))
    return head + b"".join(copies) + sample[match.end() :]


def _seconds_for(path: Path, data: bytes) -> float:
    path.write_bytes(data)
    times = []
    for _ in range(3):
        started = time.process_time()
        if attempt(path) != "read":
            raise TickerAsrError(f"{path}: was refused, so its time tells nothing.")
        times.append(time.process_time() - started)
    return min(times)


def _too_long(number: int, frame: object) -> NoReturn:
    raise AssertionError(f"it took over {_LONGEST} s")


if __name__ == "__main__":
    run(main)
