"""The steps that let the text of a related dialect serve an LM."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import reading_options, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language
from tickerasr.languages.lm.sources import Kind, Source, given, write_sources
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.sound_changes import Respeller, learn_changes, own_forms
from tickerasr.languages.variants import language_with, propose_variants, read_variants, variant_lines
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.progress import say
from tickerasr.work.step import Step

_LISTED_WORDS = 50_000
_LIST_SIZE = 10_000_000  # words of running text that the packaged list counts for


def add_variants(variants: Path, language: Language, out: Path) -> None:
    """Write language.toml, in which each line of `variants` is one word with several pronunciations."""
    step = Step(out, [variants, language.path], reading_options(), method="add_variants")
    if not step.is_current():
        lines = language_with(read_variants(variants, language), language)
        with step.building() as draft:
            write_lines(draft / "language.toml", lines)


def write_proposals(
    texts: Sequence[Path], language: Language, related_texts: Sequence[Path], related: Language, out: Path
) -> None:
    """Write variants.txt, with the pairs that differ by one of the language's alternations."""
    if not language.alternations:
        raise TickerAsrError(f"{language.path}: lists no `alternations` between dialects. See docs/languages.md.")
    inputs = [*texts, *related_texts, language.path, related.path]
    step = Step(out, inputs, [len(texts), reading_options()], method="propose_variants")
    if step.is_current():
        return

    own = sum((read_counts(path, language) for path in texts), Counter[str]())
    other = sum((read_counts(path, related) for path in related_texts), Counter[str]())
    pairs = [pair for pair in propose_variants(own, other, language) if all(map(language.pronounce, pair))]
    with step.building() as draft:
        write_lines(draft / "variants.txt", variant_lines(pairs, own, other))
    say(f"{out / 'variants.txt'}: {len(pairs)} pairs")


def respell_text(
    train: Path, texts: Sequence[Path], language: Language, related_texts: Sequence[Path], related: Language, out: Path
) -> None:
    """Learn how the related dialect's words differ from those of `train` and `texts`, and respell its text."""
    inputs = [train / "text", *texts, *related_texts, language.path, related.path]
    names = [name for path in related_texts for source in given(path, Kind.TEXT) for name in source.names]
    step = Step(out, inputs, [len(texts), reading_options(), names], method="respell_text")
    if step.is_current():
        return

    own = Counter(word for utterance in DataDir.read(train, need=("text",)) for word in utterance.words)
    own = sum((read_counts(path, language) for path in texts), own)
    sentences = list(normaliser(related).sentences(related_texts))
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
    say(f"{out}: {len(changes)} regular changes, which join {len(variants)} pairs of words")
