"""Recognise the speech in audio or video files of any length.

With --slides or --documents, the files are one lecture, and the LM is first adapted to it.

example: tickerasr transcribe --model work/bootstrap/model interview.mp3 --format srt > interview.srt
"""

import argparse
import dataclasses
import json
import tempfile
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from tickerasr.cli.script import Parser, each_file, settings_of
from tickerasr.engine.client import shared_engine
from tickerasr.engine.install import EngineChoice, choose_engine
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.formats import timed
from tickerasr.formats.lexicon import read_lexicon
from tickerasr.lm.arpa import read_arpa
from tickerasr.nnet.system import NetworkSystem
from tickerasr.progress import warn
from tickerasr.recognition.adapted import adapt_bundle
from tickerasr.recognition.bundle import Bundle
from tickerasr.recognition.decoder import DecodeOptions
from tickerasr.recognition.lecture import AdaptOptions, gather
from tickerasr.recognition.terms import graph_with_terms, read_terms
from tickerasr.recognition.transcribe import Changes, Transcriber, Transcript

_SUFFIXES = {"text": "txt", "ctm": "ctm", "json": "json", "srt": "srt", "vtt": "vtt", "textgrid": "TextGrid"}


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr transcribe")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--model", required=True, type=Path, metavar="DIR", help="the model/ directory of a run")
    parser.add_argument("--format", choices=_SUFFIXES, default="text", help="json is one object a line")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write a file for each input here, not to standard output"
    )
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
    bundle = Bundle.read(args.model)
    bundle = dataclasses.replace(bundle, decode=settings_of(args, DecodeOptions, bundle.decode))
    choice = choose_engine(args.engine)

    if isinstance(bundle.system, NetworkSystem) and bundle.decode.mllr != "none":
        warn("--mllr adapts Gaussians, and this model is a network, which adapts to each speaker by itself.")
    transcriber = lru_cache(maxsize=1)(lambda engine: Transcriber(bundle, engine, changes))

    def transcribe(name: str, path: Path) -> None:
        transcript = transcriber(shared_engine(choice))(path)
        if not transcript.words:
            warn(f"{path}: no speech was found in it.")
        lines = _lines(name, transcript, args.format)
        if args.out:
            write_lines(args.out / f"{name}.{_SUFFIXES[args.format]}", lines)
        else:
            print("".join(f"{line}\n" for line in lines), end="", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        changes = _changes(bundle, args, Path(folder), choice)
        return each_file(args.files, transcribe)


def _changes(bundle: Bundle, args: argparse.Namespace, folder: Path, choice: EngineChoice) -> Changes:
    language = bundle.language
    is_lecture = args.slides or args.documents
    if not is_lecture and not args.words:
        return Changes()
    terms = read_terms(args.words, language) if args.words else []
    lexicon = read_lexicon(args.lexicon, language.legacy, language.fold) if args.lexicon else {}
    if not is_lecture:
        return Changes(graph_with_terms(bundle, terms, lexicon, shared_engine(choice)), favoured=set(terms))
    options = settings_of(args, AdaptOptions)
    base = read_arpa(bundle.folder / "lm.arpa.gz")
    material = gather(args.slides, args.documents, args.title, base, language, options)
    return adapt_bundle(bundle, base, material, terms, lexicon, options, folder, shared_engine(choice))


def _lines(name: str, transcript: Transcript, form: str) -> Iterable[str]:
    if form == "text":
        return [f"{name} {transcript.text}".rstrip()]
    if form == "ctm":
        return timed.ctm_lines(name, transcript.words)
    if form == "textgrid":
        return timed.textgrid_lines(transcript.words, transcript.duration)
    if form == "json":
        words = [{"text": w.text, "start": w.start, "end": w.end, "confidence": w.confidence} for w in transcript.words]
        record = {"id": name, "duration": transcript.duration, "text": transcript.text, "words": words}
        return [json.dumps(record, ensure_ascii=False)]
    return (timed.srt_lines if form == "srt" else timed.vtt_lines)(timed.cues(transcript.segments))
