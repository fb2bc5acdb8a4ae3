"""Count the errors of a transcript against a right one, and list the commonest confusions.

Both may be annotation files, subtitles, plain text or our JSON or CTM. Two folders' files are paired by their names.

example: tickerasr score corrected/ drafts/ --lang kac
"""

import json
from collections.abc import Iterator
from typing import Any

from tickerasr.cli.script import Parser, language_of
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.ids import printable
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.languages.alphabets.learning import language_for
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say
from tickerasr.runs.comparing import Tally, near, paired_files, pieces_in, words_of
from tickerasr.timed.reader import is_annotation_file

_CONFUSIONS = 15


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr score")
    parser.paths("reference", "hypothesis")
    parser.language()
    parser.add_argument("--format", choices=("text", "json"), default="text")
    args = parser.parse_args(argv)
    language = language_of(args)
    texts = {}
    for name, paths in paired_files(args.reference, args.hypothesis).items():
        stems = [path.stem for path in paths]
        reference, hypothesis = (pieces_in(p, language, stems, is_reference=not at) for at, p in enumerate(paths))
        if is_annotation_file(paths[0]):
            hypothesis, outside = near(reference, hypothesis)
            if outside:
                say(f"{paths[1]}: {outside} of its words lie where {paths[0].name} has no annotation, and don't count.")
        texts[name] = reference, hypothesis
    language = language_for(args.lang, (piece.text for pair in texts.values() for pieces in pair for piece in pieces))
    words, letters = Tally(" "), Tally("")
    files = {}
    for name, pair in texts.items():
        right, heard = ([w for w in words_of(each, normaliser(language).words) if not is_noise(w)] for each in pair)
        own = words.add(right, heard), letters.add("".join(right), "".join(heard))
        files[name] = {"wer": round(own[0].rate, 2), "cer": round(own[1].rate, 2), "words": len(right)}
    if not words.errors.words:
        raise TickerAsrError(f"{args.reference}: holds no words. Give the right text first, and then the draft.")
    result = {"wer": round(words.errors.rate, 2), "cer": round(letters.errors.rate, 2), **vars(words.errors)}
    result |= {"letters": letters.errors.words, "files": files}
    result |= {"confusions": _commonest(words), "letter_confusions": _commonest(letters)}
    print(json.dumps(result, ensure_ascii=False) if args.format == "json" else "\n".join(_lines(result)))


def _commonest(tally: Tally) -> list[dict[str, Any]]:
    pairs = tally.confusions.most_common(_CONFUSIONS)
    return [{"reference": right, "hypothesis": heard, "count": count} for (right, heard), count in pairs]


def _lines(result: dict[str, Any]) -> Iterator[str]:
    kinds = f"{result['substitutions']} wrong, {result['deletions']} missing and {result['insertions']} extra"
    yield f"WER {result['wer']:.2f}%: {kinds}, in {result['words']} words"
    yield f"CER {result['cer']:.2f}%, in {result['letters']} letters"
    if len(result["files"]) > 1:
        yield from ("", "  WER    CER  file")
        yield from (f"{row['wer']:5.1f}  {row['cer']:5.1f}  {printable(name)}" for name, row in result["files"].items())
    for key, kind in (("confusions", "words"), ("letter_confusions", "letters")):
        if result[key]:
            yield from ("", f"The commonest confusions of {kind}, from right to wrong:")
            yield from (
                f"{row['count']:5d}  {row['reference'] or '∅'} → {row['hypothesis'] or '∅'}" for row in result[key]
            )
