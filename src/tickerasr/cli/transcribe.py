"""Recognise the speech in audio or video files of any length.

With --slides or --documents, the files are one lecture, and the LM is first adapted to it.

example: tickerasr transcribe --model work/bootstrap/model interview.mp3 --format srt > interview.srt
"""

import argparse
import dataclasses
import tempfile
from functools import lru_cache, partial
from pathlib import Path

from tickerasr.cli.script import Parser, each_file, positive, settings_of
from tickerasr.cli.transcripts import Output, add_output_options
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import EngineChoice, choose_engine
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.pictures.slides.adaptation import AdaptOptions, gather
from tickerasr.pictures.slides.adapted_model import adapt_bundle
from tickerasr.progress import warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.channels import by_channels
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.gaps import Gaps
from tickerasr.speech.recognition.terms import graph_with_terms, read_terms
from tickerasr.speech.recognition.transcribe import Changes, Transcriber
from tickerasr.timed.drafts import remember_draft, sealed

_SEALED = ("srt", "vtt")  # which a run would otherwise take for a person's work
_CHANNELS = "channels"


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr transcribe")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--model", required=True, type=Path, metavar="DIR", help="the model/ directory of a run")
    add_output_options(parser, "text")
    explained = "how many people speak, or `channels` if each channel is one (default: it is found out)"
    parser.add_argument("--speakers", type=_speakers, metavar="N", help=explained)
    parser.add_argument("--into", type=Path, metavar="FILE.eaf", help="fill this ELAN file's empty annotations")
    parser.lecture()
    parser.add_argument("--words", type=Path, metavar="FILE", help="names and terms to listen for, one a line")
    parser.add_argument("--lexicon", type=Path, help="pronunciations for those, and for slides' and documents' words")
    parser.encoding()
    parser.engine()
    parser.media()
    parser.settings(AdaptOptions)
    parser.settings(DecodeOptions, "beam", "lattice_beam", "max_active", "mllr")
    args = parser.parse_intermixed_args(argv)
    if len(args.files) > 1 and args.format in ("srt", "vtt", "textgrid", "eaf") and not args.out:
        raise TickerAsrError(
            f"One {args.format} file can't hold several recordings. Add --out DIR to get one for each."
        )
    if args.into and (len(args.files) > 1 or args.speakers or args.format not in (None, "eaf")):
        parser.error("--into takes one recording, and its file has the format and the speakers already")
    output = Output.of(args, "eaf" if args.into else "text", args.files)
    if args.into and args.out and args.into.exists() and args.out.exists() and args.out.samefile(args.into):
        args.out = None
        output = Output.of(args, "eaf", args.files)
    if args.into and output.form != "eaf":
        parser.error("with --into, --out names an ELAN file or a folder")
    if output.is_file:
        parser.protect(args.out, *args.files, args.words, args.lexicon)
    for name in output.stems if args.out else ():
        output.path_for(name)  # so that a refusal comes before the work
    bundle = Bundle.read(args.model)
    bundle = dataclasses.replace(bundle, decode=settings_of(args, DecodeOptions, bundle.decode))
    choice = choose_engine(args.engine)
    gaps = Gaps.of(args.into, args.files[0], bundle.language) if args.into else None

    bundle.system.prepare()
    for remark in bundle.system.remarks(bundle.decode):
        warn(remark)
    transcriber = lru_cache(maxsize=1)(lambda engine: Transcriber(bundle, engine, changes))

    def transcribe(name: str, path: Path) -> None:
        hear = transcriber(shared_engine(choice))
        if gaps:
            gaps.fill(hear.within(path, gaps.spans), partial(output.write, name) if args.out else None)
            return
        transcript = by_channels(hear, path) if args.speakers == _CHANNELS else hear(path, speakers=args.speakers)
        if not transcript.words:
            warn(f"{path}: no speech was found in it.")
        lines = output.lines(name, transcript, is_draft=True)
        if output.form in _SEALED:
            lines = sealed(lines)
            remember_draft(lines)
        output.write(name, lines)

    with tempfile.TemporaryDirectory() as folder:
        changes = _changes(bundle, args, Path(folder), choice)
        return each_file(args.files, transcribe)


def _speakers(text: str) -> int | str:
    return text if text == _CHANNELS else positive(text)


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
