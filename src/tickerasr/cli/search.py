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
from tickerasr.search.concordance import Query, concordance
from tickerasr.search.query import KINDS, Choices, Found, Hit, as_kind, read_translations, search, translated
from tickerasr.search.store import TRANSLATIONS, Index, opened
from tickerasr.search.terms import terms_in
from tickerasr.sheets import as_csv
from tickerasr.work.outputs.single import check_file, writing_file

_MOST_SAYINGS = 200
_COLUMNS = "file", "seconds", "source", "speaker", "before", "match", "after", "counterpart"


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr search")
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--index", type=Path, required=True, metavar="FILE")
    parser.add_argument("--spoken", type=Path, metavar="AUDIO", help="a recording of the query; needs --model")
    parser.model(required=False)
    parser.add_argument("--translate", type=Path, metavar="FILE", help="lines of `word = translation, translation`")
    parser.add_argument("--phrase", action="store_true", help="the words must come together and in order")
    parser.add_argument(
        "--prefix", action="store_true", help="a word also matches longer ones, such as its inflections"
    )
    parser.add_argument("--all", action="store_true", help="give every occurrence, in order, with its speaker")
    parser.add_argument("--exact", action="store_true", help="tones and other marks must be as typed")
    parser.add_argument("--inside", action="store_true", help="look inside words, and across the spaces between them")
    kinds = (*KINDS, TRANSLATIONS)
    parser.add_argument("--source", type=as_kind, choices=kinds, default="", help="search only this kind of text")
    parser.add_argument("--limit", type=positive, default=10, help="the most hits")
    parser.add_argument("--format", choices=("text", "json", "csv"), default="text")
    parser.add_argument("--page", type=Path, metavar="OUT.html", help="also write a page whose hits play")
    parser.overwrite()
    parser.language(required=False)
    args = parser.parse_intermixed_args(argv)
    if bool(args.spoken) == bool(args.words) or bool(args.spoken) != bool(args.model):
        parser.error("give either words, or --spoken with --model")
    if args.translate and (args.phrase or args.exact or args.inside):
        parser.error("--phrase, --exact and --inside can't go with --translate")
    if args.page:
        parser.protect(args.page, args.index, args.translate, args.spoken)
        check_file(args.page, "hits", overwrite=args.overwrite)

    with opened(args.index) as index:
        query = _heard(args.spoken, args.model) if args.spoken else " ".join(args.words)
        hits, total = _found(index, query, args)
        if hits and not hits[0].has_all:
            say("No story has all of the words. These have some of them.")
        if args.page:
            page = hits_page(query, hits, [index.key_frame(hit.file, hit.time) for hit in hits])
            with writing_file(args.page, "hits", overwrite=args.overwrite):
                write_lines(args.page, [page])
    if args.format == "json":
        print(json.dumps({"query": query, "total": total, "hits": list(map(_record, hits))}, ensure_ascii=False))
        return
    if args.format == "csv":
        print(as_csv([_COLUMNS, *map(_cells, hits)]), end="")
    for hit in hits if args.format == "text" else ():
        speaker = [printable(hit.speaker)] if args.all or args.exact or args.inside else []
        print(printable(hit.path), clock(hit.time), hit.kind, printable(hit.text), *speaker, sep="\t")
    if not hits:
        say("Nothing was found. --prefix also matches longer words, and --inside any part of a word.")
    elif total > len(hits):
        say(f"These are {len(hits)} of {total} hits. --all gives every occurrence.")


def _found(index: Index, query: str, args: argparse.Namespace) -> Found:
    parts = [part for part in ([query] if args.phrase else query.split()) if terms_in(part)]
    wanted = _wanted(parts, args, language_of(args) if args.lang else None)
    if not (args.all or args.exact or args.inside):
        return search(index, wanted, min(args.limit, 10_000), prefix=args.prefix, kind=args.source)
    hits = concordance(index, Query(parts, wanted, args.exact, args.inside, args.prefix), args.source)
    return Found(hits if args.all else hits[: args.limit], len(hits))


def _wanted(parts: list[str], args: argparse.Namespace, language: Language | None) -> list[Choices]:
    """With a language, a number also matches the words that are said for it."""
    if args.translate:
        return translated(terms_in(" ".join(parts)), read_translations(args.translate))
    if not language:
        return [[terms_in(part)] for part in parts]
    return [list(filter(None, map(terms_in, (part, *_sayings(part, language))))) for part in parts]


def _record(hit: Hit) -> dict[str, object]:
    place = {"file": str(hit.path), "time": hit.time, "start": hit.start, "end": hit.end}
    found = {"source": hit.kind, "score": hit.score, "snippet": hit.text}
    return place | found | {"speaker": hit.speaker, "counterpart": hit.counterpart}


def _cells(hit: Hit) -> list[object]:
    words = [word for word, _ in hit.snippet]
    matched = [at for at, (_, is_matched) in enumerate(hit.snippet) if is_matched] or [0]
    texts = (
        " ".join(each) for each in (words[: matched[0]], words[matched[0] : matched[-1] + 1], words[matched[-1] + 1 :])
    )
    return [printable(hit.path), hit.time, hit.kind, hit.speaker, *texts, hit.counterpart]


def _sayings(text: str, language: Language) -> list[str]:
    """Figures may be said in any case or gender."""
    from tickerasr.languages.normalise import normaliser  # these imports would slow every plain query
    from tickerasr.languages.numbers.words import other_forms

    forms = other_forms(language.numbers) if any(map(str.isdigit, text)) else {}
    choices = [(word, *forms.get(word, ())) for word in normaliser(language).words(text)]
    return [" ".join(words) for words in itertools.islice(itertools.product(*choices), _MOST_SAYINGS)]


def _heard(path: Path, model: str) -> str:
    from tickerasr.api import Recogniser

    with Recogniser(model) as recogniser:
        text = recogniser.transcribe(path).text
        if not text:
            raise TickerAsrError(f"{path}: no words were heard in it. Record the query again, or type it.")
    say(f"heard: {text}")
    return text
