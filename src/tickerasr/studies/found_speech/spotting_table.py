"""Table I of Buzo et al. (2013): the speech that each method extracts, and its time, as the text grows longer."""

import itertools
import random
import time
from pathlib import Path

from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.loose import read_heard
from tickerasr.harvest.methods import METHODS
from tickerasr.harvest.selection import SpotOptions, select
from tickerasr.harvest.spotting import Text
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.language import Language
from tickerasr.runs.report.tables import table
from tickerasr.studies.found_speech.damaged_corpus import buried
from tickerasr.work.step import Step

_RATIOS = (1, 2, 4, 8, 16, 200)
_SEGMENTS = 20  # in a clip: about three minutes


def compare_spotting(found: Path, segmented: Path, first_round: Path, language: Language, out: Path) -> None:
    """What a first round heard is cut into clips. Each is looked for in its own damaged transcript, buried in prose."""
    options = SpotOptions.load()
    step = Step(out, [found / "truth", found / "prose.txt", first_round], options, method="compare_spotting")
    if step.is_current():
        return

    truth = DataDir.read(found / "truth").by_recording()
    loose = read_table(found / "truth" / "loose")
    prose = itertools.cycle([line.split() for line in read_lines(found / "prose.txt")])
    rng = random.Random(0)
    heard = read_heard(first_round / "heard.json", DataDir.read(segmented))
    clips = [segments[at : at + _SEGMENTS] for segments in heard.values() for at in range(0, len(segments), _SEGMENTS)]
    for method in METHODS.values():  # so that no time includes an import
        text = Text(["a"])
        method(text, text.encode(["a"]))
    rows = []
    for ratio in _RATIOS:
        minutes = dict.fromkeys(METHODS, 0.0)
        seconds = dict.fromkeys(METHODS, 0.0)
        for clip in (clip for clip in clips if any(words for _, words in clip)):
            start, end = clip[0][0].start, clip[-1][0].span.end
            during = (u for u in truth[clip[0][0].recording] if start < u.span.end and u.start < end)
            passage = [loose[u.id].split() for u in during]
            text = Text([word for sentence in buried(passage, ratio, prose, rng) for word in sentence])
            said = text.encode([word.text for _, words in clip for word in words])
            for name, method in METHODS.items():
                started = time.perf_counter()
                islands = method(text, said)
                seconds[name] += time.perf_counter() - started
                kept = select(clip, islands, lambda word: len(language.pronounce(word)), options)
                minutes[name] += sum(utterance.duration for utterance in kept) / 60
        rows.append([f"1:{ratio}", *minutes.values(), *seconds.values()])
    header = ["ratio", *(f"{name}, {unit}" for unit in ("minutes", "s") for name in METHODS)]
    with step.building() as draft:
        write_lines(draft / "table.md", [table(header, rows)])
    print(table(header, rows))
