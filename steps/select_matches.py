#!/usr/bin/env python3
"""Place what was heard in each recording's text, and make a data directory of the words that the text bears out.

Beside Kaldi's files, OUT has `passages`, the text that was found; `unmatched`, the recordings for which none was; and
result.json, the yield. It has no utt2spk if nothing was selected.

example: steps/select_matches.py --lang ro data/loose model/dict exp/heard data/harvested
"""

import itertools

import numpy as np

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.files import write_json, write_lines
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.lexicon import Dictionary
from tickerasr.formats.tables import write_table
from tickerasr.harvest.loose import read_heard, read_sentences, texts_by_recording
from tickerasr.harvest.paper_spotting import METHODS
from tickerasr.harvest.selection import SpotOptions, select
from tickerasr.harvest.spotting import Text
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn_about
from tickerasr.recognition.pronounce import extend_dictionary


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "dict", "heard", "out")
    parser.language()
    parser.settings(SpotOptions, "method", "min_words", "min_phones", "bridge_confidence", "margin")
    args = parser.parse_args()
    language, options = language_of(args), settings_of(args, SpotOptions)
    step = Step(args.out, [args.loose, args.dict, args.heard, language.path], options)
    if step.is_current():
        return

    pieces, texts = DataDir.read(args.loose), texts_by_recording(args.loose)
    heard = read_heard(args.heard / "heard.json", pieces)
    said = {name: [word.text for _, words in each for word in words] for name, each in heard.items()}
    lexicon = extend_dictionary(Dictionary.read(args.dict), itertools.chain(*said.values()), language).lexicon
    chosen: list[Utterance] = []
    passages: dict[str, str] = {}
    for names, recordings in itertools.groupby(sorted(texts, key=texts.__getitem__), texts.__getitem__):
        sentences = read_sentences(args.loose, names)
        text, ends = Text([word for words in sentences for word in words]), np.cumsum(list(map(len, sentences)))
        for name in recordings:
            islands = METHODS[options.method](text, text.encode(said[name])) if said[name] else []
            chosen += select(heard[name], islands, lambda word: len(lexicon[word][0].phones), options)
            spans = (np.searchsorted(ends, [island.start, island.end - 1], "right") for island in islands)
            passages |= {f"{name}-{at}": " ".join(sentences[at]) for a, b in spans for at in range(a, b + 1)}

    found = DataDir(chosen, pieces.recordings)
    unmatched, seconds = sorted(texts.keys() - found.by_recording().keys()), sum(u.duration for u in found)
    with step.building() as draft:
        if len(found):
            found.write(draft)
        write_table(draft / "passages", passages)
        write_lines(draft / "unmatched", unmatched)
        share = 100 * seconds / sum(piece.duration for piece in pieces)
        write_json(draft / "result.json", {"minutes": round(seconds / 60, 2), "yield": round(share, 2)})
    warn_about(unmatched, "recordings match none of their text and were skipped", args.out / "unmatched")
    say(f"{args.out}: {found.summary()}")


if __name__ == "__main__":
    run(main)
