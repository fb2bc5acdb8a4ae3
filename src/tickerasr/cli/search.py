"""Search an index, and print the best stories: file, time, source and snippet, with tabs between.

Stories with all of the words are found, or else those with any. Case, diacritics and script don't matter.

example: tickerasr search --index library.db orman yangını --page hits.html
"""

import argparse
import itertools
import json
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, positive
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.ids import printable
from tickerasr.languages.language import Language
from tickerasr.progress import say
from tickerasr.runs.report.hits import hits_page
from tickerasr.runs.report.page import clock
from tickerasr.search.query import KINDS, Choices, as_kind, read_translations, search, translated
from tickerasr.search.store import opened
from tickerasr.search.terms import terms_in
from tickerasr.work.outputs.single import check_file, writing_file

_MOST_SAYINGS = 200


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr search")
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--index", type=Path, required=True, metavar="FILE")
    parser.add_argument("--spoken", type=Path, metavar="AUDIO", help="a recording of the query; needs --model")
    parser.add_argument("--model", type=Path, metavar="DIR")
    parser.add_argument("--translate", type=Path, metavar="FILE", help="lines of `word = translation, translation`")
    parser.add_argument("--phrase", action="store_true", help="the words must come together and in order")
    parser.add_argument(
        "--prefix", action="store_true", help="a word also matches longer ones, such as its inflections"
    )
    parser.add_argument("--source", type=as_kind, choices=KINDS, default="", help="search only this kind of text")
    parser.add_argument("--limit", type=positive, default=10, help="the most hits")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument("--page", type=Path, metavar="OUT.html", help="also write a page whose hits play")
    parser.overwrite()
    parser.language(required=False)
    args = parser.parse_intermixed_args(argv)
    if bool(args.spoken) == bool(args.words) or bool(args.spoken) != bool(args.model):
        parser.error("give either words, or --spoken with --model")
    if args.phrase and args.translate:
        parser.error("--phrase can't go with --translate")
    if args.page:
        parser.protect(args.page, args.index, args.translate, args.spoken)
        check_file(args.page, "hits", overwrite=args.overwrite)

    with opened(args.index) as index:
        query = _heard(args.spoken, args.model) if args.spoken else " ".join(args.words)
        wanted = _wanted(query, args, language_of(args) if args.lang else None)
        hits = search(index, wanted, min(args.limit, 10_000), prefix=args.prefix, kind=args.source)
        if hits and not hits[0].has_all:
            say("No story has all of the words. These have some of them.")
        if args.page:
            page = hits_page(query, hits, [index.key_frame(hit.file, hit.time) for hit in hits])
            with writing_file(args.page, "hits", overwrite=args.overwrite):
                write_lines(args.page, [page])
    if args.format == "json":
        rows = [
            {
                "file": str(h.path),
                "time": h.time,
                "start": h.start,
                "end": h.end,
                "source": h.kind,
                "score": h.score,
                "snippet": h.text,
            }
            for h in hits
        ]
        print(json.dumps({"query": query, "hits": rows}, ensure_ascii=False))
        return
    for hit in hits:
        print(printable(hit.path), clock(hit.time), hit.kind, printable(hit.text), sep="\t")
    if not hits:
        say("Nothing was found. --prefix also matches longer words.")


def _wanted(query: str, args: argparse.Namespace, language: Language | None) -> list[Choices]:
    """With a language, a number also matches the words that are said for it."""
    if args.translate:
        return translated(terms_in(query), read_translations(args.translate))
    parts = [part for part in ([query] if args.phrase else query.split()) if terms_in(part)]
    if not language:
        return [[terms_in(part)] for part in parts]
    return [list(filter(None, map(terms_in, (part, *_sayings(part, language))))) for part in parts]


def _sayings(text: str, language: Language) -> list[str]:
    """Figures may be said in any case or gender."""
    from tickerasr.languages.normalise import normaliser  # these imports would slow every plain query
    from tickerasr.languages.numbers.words import other_forms

    forms = other_forms(language.numbers) if any(map(str.isdigit, text)) else {}
    choices = [(word, *forms.get(word, ())) for word in normaliser(language).words(text)]
    return [" ".join(words) for words in itertools.islice(itertools.product(*choices), _MOST_SAYINGS)]


def _heard(path: Path, model: Path) -> str:
    from tickerasr.api import Recogniser

    with Recogniser(model) as recogniser:
        text = recogniser.transcribe(path).text
        if not text:
            raise TickerAsrError(f"{path}: no words were heard in it. Record the query again, or type it.")
    say(f"heard: {text}")
    return text
