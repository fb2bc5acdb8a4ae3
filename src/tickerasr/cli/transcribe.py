"""Recognise the speech in audio or video files of any length.

With --slides or --documents, the files are one lecture, and the LM is first adapted to it.

example: tickerasr transcribe --model work/bootstrap/model interview.mp3 --format srt > interview.srt
"""

import argparse
import dataclasses
import tempfile
from functools import lru_cache
from pathlib import Path

from tickerasr.cli.script import Parser, each_file, settings_of
from tickerasr.cli.transcripts import Output, add_output_options, transcript_lines
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import EngineChoice, choose_engine
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.pictures.slides.adaptation import AdaptOptions, gather
from tickerasr.pictures.slides.adapted_model import adapt_bundle
from tickerasr.progress import warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.terms import graph_with_terms, read_terms
from tickerasr.speech.recognition.transcribe import Changes, Transcriber
from tickerasr.timed.drafts import remember_draft, sealed

_SEALED = ("srt", "vtt", "textgrid")  # which a run would otherwise take for a person's work


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr transcribe")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--model", required=True, type=Path, metavar="DIR", help="the model/ directory of a run")
    add_output_options(parser, "text")
    parser.lecture()
    parser.add_argument("--words", type=Path, metavar="FILE", help="names and terms to listen for, one a line")
    parser.add_argument("--lexicon", type=Path, help="pronunciations for those, and for slides' and documents' words")
    parser.encoding()
    parser.engine()
    parser.media()
    parser.settings(AdaptOptions)
    parser.settings(DecodeOptions, "beam", "lattice_beam", "max_active", "mllr")
    args = parser.parse_intermixed_args(argv)
    if len(args.files) > 1 and args.format in ("srt", "vtt", "textgrid") and not args.out:
        raise TickerAsrError(
            f"One {args.format} file can't hold several recordings. Add --out DIR to get one for each."
        )
    output = Output.of(args, "text", args.files)
    if output.is_file:
        parser.protect(args.out, *args.files, args.words, args.lexicon)
    for name in output.stems if args.out else ():
        output.path_for(name)  # so that a refusal comes before the work
    bundle = Bundle.read(args.model)
    bundle = dataclasses.replace(bundle, decode=settings_of(args, DecodeOptions, bundle.decode))
    choice = choose_engine(args.engine)

    bundle.system.prepare()
    for remark in bundle.system.remarks(bundle.decode):
        warn(remark)
    transcriber = lru_cache(maxsize=1)(lambda engine: Transcriber(bundle, engine, changes))

    def transcribe(name: str, path: Path) -> None:
        transcript = transcriber(shared_engine(choice))(path)
        if not transcript.words:
            warn(f"{path}: no speech was found in it.")
        lines = transcript_lines(name, transcript, output.form)
        if output.form in _SEALED:
            lines = sealed(lines)
            remember_draft(lines, is_textgrid=output.form == "textgrid")
        output.write(name, lines)

    with tempfile.TemporaryDirectory() as folder:
        changes = _changes(bundle, args, Path(folder), choice)
        return each_file(args.files, transcribe)


def _changes(bundle: Bundle, args: argparse.Namespace, folder: Path, choice: EngineChoice) -> Changes:
    language = bundle.language
    is_lecture = args.slides or args.documents
    if not is_lecture and not args.words:
        return Changes()
    terms = read_terms(args.words, language) if args.words else []
    lexicon = read_lexicon(args.lexicon, language.fold) if args.lexicon else {}
    if not is_lecture:
        return Changes(graph_with_terms(bundle, terms, lexicon, shared_engine(choice)), favoured=set(terms))
    options = settings_of(args, AdaptOptions)
    base = read_arpa(bundle.folder / "lm.arpa.gz")
    material = gather(args.slides, args.documents, args.title, base, language, options)
    if options.per_slide_weight and not any(slide.end for slide in material.slides):
        warn("--per-slide-weight needs the slides' times, which only a video has. It was not used.")
    adapted = adapt_bundle(bundle, base, material, terms, lexicon, options, folder, shared_engine(choice))
    return adapted.changes(material.slides)
