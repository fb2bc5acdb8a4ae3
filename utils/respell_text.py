#!/usr/bin/env python3
"""Learn how a related dialect's words differ from ours, and respell its text to match.

Our words are those of --transcripts and --text. OUT has changes.txt, the rules that were learnt; text.txt, the related
text respelled; word_list.txt, that dialect's words with their counts in both spellings; and variants.txt, the pairs
that both sides' words bear out, for utils/add_variants.py.

example: utils/respell_text.py --lang hr --transcripts data/train --related-text standard.txt data/respelled
"""

from collections import Counter
from functools import cache
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.sources import Kind, Source, given, write_sources
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.sound_changes import Respeller, learn_changes, own_forms
from tickerasr.languages.variants import variant_lines
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.progress import say
from tickerasr.work.step import Step

_LISTED_WORDS = 50_000
_LIST_SIZE = 10_000_000  # words of running text that the packaged list counts for


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--transcripts", type=Path, required=True, metavar="DATA")
    parser.files("--text", "more text in our dialect")
    parser.files("--related-text", "text in the other dialect")
    parser.add_argument("--related-lang", metavar="CODE", help="its language, if not --lang")
    args = parser.parse_args()
    if not args.related_text:
        parser.error("--related-text is needed")
    language = language_of(args)
    related = load_language(args.related_lang) if args.related_lang else language
    inputs = [args.transcripts / "text", *args.text, *args.related_text, language.path, related.path]
    names = [name for path in args.related_text for source in given(path, Kind.TEXT) for name in source.names]
    step = Step(args.out, inputs, [len(args.text), args.encoding, names])
    if step.is_current():
        return

    own = Counter(word for utterance in DataDir.read(args.transcripts, need=("text",)) for word in utterance.words)
    own = sum((read_counts(path, language) for path in args.text), own)
    sentences = list(normaliser(related).sentences(args.related_text))
    other = Counter(word for sentence in sentences for word in sentence)
    listed = packaged_frequencies(related, _LISTED_WORDS)
    other.update({word: max(round(_LIST_SIZE * share), 1) for word, share in listed.items()})
    changes = learn_changes(own, other)
    respeller = Respeller(list(changes))
    # A word that our own text has as it stands is an exception to the rules.
    respelled = cache(lambda word: word if word in own else respeller(word))
    both = Counter(other)
    for word, count in other.items():
        both[respelled(word)] = max(both[respelled(word)], count)
    forms = own_forms(own, other)
    pairs = {respelled(word): word for word, _ in reversed(other.most_common()) if word not in own}
    variants = [(ours, theirs) for ours, theirs in pairs.items() if ours in forms and language.pronounce(theirs)]
    packaged = [Source(Kind.WORDFREQ)] if listed else []
    with step.building() as draft:
        write_sources([Source(Kind.TEXT, names)], draft / "text.txt")
        write_sources([Source(Kind.WORD_LIST, names), *packaged], draft / "word_list.txt")
        write_lines(draft / "changes.txt", (f"{change}  # {count} words" for change, count in changes.items()))
        write_lines(draft / "text.txt", (" ".join(map(respelled, sentence)) for sentence in sentences))
        write_lines(draft / "word_list.txt", (f"{word} {count}" for word, count in both.most_common()))
        write_lines(draft / "variants.txt", variant_lines(sorted(variants, key=lambda pair: -own[pair[0]]), own, other))
    say(f"{args.out}: {len(changes)} regular changes, which join {len(variants)} pairs of words")


if __name__ == "__main__":
    run(main)
