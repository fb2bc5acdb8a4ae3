#!/usr/bin/env python3
"""Turn stories as they were shown into the words that are spoken. A word cut off by the screen becomes <unk>.

OUT/number_words lists the words that figures were spelled with, whose form is a guess. OUT/utt2optional has the places
of the words that may be a name, a sound or a credit.

example: local/normalise_stories.py --lang tr data/read data/spoken
"""

import re
import shutil
from dataclasses import replace

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.harvest.optional_words import OPTIONAL, places_of
from tickerasr.harvest.sources import MACHINE_WRITTEN, machine_written
from tickerasr.harvest.videos import read_sources_of, read_stories
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import UNKNOWN
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    step = Step(args.out, [args.data, language.path])
    if step.is_current():
        return
    data = DataDir.read(args.data, need=("text",))
    stories = read_stories(args.data)
    utterances = []
    numbers: set[str] = set()
    optional = {}
    for utterance in data:
        words = utterance.words  # from the text file, so that corrections made there count
        for edge in (0, -1):
            if words and stories[utterance.id].words[edge].cut_off:
                words[edge] = UNKNOWN
        spoken = normaliser(language).words(" ".join(words))
        if set(spoken) - {UNKNOWN}:
            utterances.append(replace(utterance, text=" ".join(spoken)))
            optional[utterance.id] = places_of(map(normaliser(language).words, stories[utterance.id].optional), spoken)
            numbers |= set(spoken) - set(normaliser(language).words(re.sub(r"\d", " ", " ".join(words))))
    if not utterances:
        has_crawls = "crawl" in read_sources_of(args.data).values()
        remedy = (
            "Look at a strip: tickerasr locate VIDEO --strip strip.png"
            if has_crawls
            else f"Check --lang against {args.data / 'text'}."
        )
        raise TickerAsrError(f"{args.data}: its stories hold no words. {remedy}")
    with step.building() as draft:
        data.subset(utterances).write(draft)
        write_lines(draft / "number_words", sorted(numbers))
        shutil.copyfile(args.data / "utt2band", draft / "utt2band")
        write_table(draft / "utt2source", read_sources_of(args.data))
        if any(optional.values()):
            write_table(draft / OPTIONAL, {key: " ".join(map(str, each)) for key, each in optional.items() if each})
        signs = machine_written(args.data)
        if signs:
            write_table(draft / MACHINE_WRITTEN, signs)
    say(f"{args.out}: {sum(len(utterance.words) for utterance in utterances)} words")


if __name__ == "__main__":
    run(main)
