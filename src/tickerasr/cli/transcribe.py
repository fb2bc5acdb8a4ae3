"""Recognise the speech in audio or video files of any length, or in all of a folder's.

A command that was stopped goes on where it was. With --slides or --documents, the files are one lecture, and the LM is
first adapted to it.

example: tickerasr transcribe --model work/bootstrap/model interview.mp3 --format srt > interview.srt
"""

import argparse
import dataclasses
import os
import tempfile
from functools import partial
from pathlib import Path

from tickerasr.cli.script import Parser, attempt, compute_of, positive, settings_of
from tickerasr.cli.transcripts import Output, add_output_options
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import EngineChoice
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.media.archive import each_recording
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.pictures.slides.adaptation import AdaptOptions, gather
from tickerasr.pictures.slides.adapted_model import adapt_bundle
from tickerasr.progress import warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.gaps import Gaps
from tickerasr.speech.recognition.listener import CHANNELS, Listener
from tickerasr.speech.recognition.published import find_model
from tickerasr.speech.recognition.terms import graph_with_terms, read_terms
from tickerasr.speech.recognition.transcribe import Changes, Transcript
from tickerasr.timed.drafts import remember_draft, sealed
from tickerasr.work.jobs.runner import Jobs, in_turn

_SEALED = ("srt", "vtt")  # which a run would otherwise take for a person's work


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr transcribe")
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|DIR")
    parser.model()
    add_output_options(parser, "text")
    explained = "how many people speak, or `channels` if each channel is one (default: it is found out)"
    parser.add_argument("--speakers", type=_speakers, metavar="N", help=explained)
    parser.add_argument("--into", type=Path, metavar="FILE.eaf", help="fill this ELAN file's empty annotations")
    parser.lecture()
    parser.add_argument("--words", type=Path, metavar="FILE", help="names and terms to listen for, one a line")
    parser.add_argument("--lexicon", type=Path, help="pronunciations for those, and for slides' and documents' words")
    parser.encoding()
    parser.compute()
    parser.remember()
    parser.media()
    parser.settings(AdaptOptions)
    parser.settings(DecodeOptions, "beam", "lattice_beam", "max_active", "mllr")
    args = parser.parse_intermixed_args(argv)
    files = [file for path in args.paths for file in _recordings_in(path)]
    folders = list(filter(os.path.isdir, args.paths))
    if len(files) > 1 and args.format in ("srt", "vtt", "textgrid", "eaf") and not args.out:
        raise TickerAsrError(
            f"One {args.format} file can't hold several recordings. Add --out DIR to get one for each."
        )
    if args.into and (len(files) > 1 or args.speakers or args.format not in (None, "eaf")):
        parser.error("--into takes one recording, and its file has the format and the speakers already")
    output = Output.of(args, "eaf" if args.into else "text", files, folders)
    if args.into and args.out and args.into.exists() and args.out.exists() and args.out.samefile(args.into):
        args.out = None
        output = Output.of(args, "eaf", files)
    if args.into and output.form != "eaf":
        parser.error("with --into, --out names an ELAN file or a folder")
    if output.is_file:
        parser.protect(args.out, *files, args.words, args.lexicon)
    for name in output.stems if args.out else ():
        output.path_for(name)  # so that a refusal comes before the work
    bundle = find_model(args.model)
    bundle = dataclasses.replace(bundle, decode=settings_of(args, DecodeOptions, bundle.decode))
    compute = compute_of(args)
    gaps = Gaps.of(args.into, files[0], bundle.language) if args.into else None

    bundle.system.prepare()
    for remark in bundle.system.remarks(bundle.decode):
        warn(remark)
    with tempfile.TemporaryDirectory() as folder:
        is_lecture = bool(args.slides or args.documents)
        listener = Listener.of(bundle, compute.choice, remembers=args.remember and not is_lecture)
        changes = _changes(bundle, args, Path(folder), compute.choice)
        listener = dataclasses.replace(listener, changes=changes, speakers=args.speakers)
        if gaps:
            (name,) = output.recordings
            heard = listener.transcriber.within(files[0], gaps.spans)
            gaps.fill(heard, partial(output.write, name) if args.out else None)
            return 0
        # A lecture's model exists only in this process, and so does a pipe.
        stays_here = is_lecture or any(os.path.exists(path) and not os.path.isfile(path) for path in files)
        return _draft(listener, output, Jobs(args.nj, "inline") if stays_here else compute.jobs)


def _draft(listener: Listener, output: Output, jobs: Jobs) -> int:
    names = list(output.recordings)
    results = each_recording([(path, listener) for path in output.recordings.values()], jobs, "transcribing")
    status = 0
    for number, done in results if output.place else enumerate(in_turn(results)):
        transcript = done.told()
        is_written = transcript and attempt(partial(_write, output, names[number], transcript))
        status |= not is_written
    return status


def _write(output: Output, name: str, transcript: Transcript) -> None:
    if not transcript.words:
        warn(f"{output.recordings[name]}: no speech was found in it.")
    lines = output.lines(name, transcript, is_draft=True)
    if output.form in _SEALED:
        lines = sealed(lines)
        remember_draft(lines)
    output.write(name, lines)


def _recordings_in(path: Path) -> list[Path]:
    found = files_in(path, AUDIO_SUFFIXES | VIDEO_SUFFIXES) if os.path.isdir(path) else [path]
    if not found:
        raise TickerAsrError(f"{path}: holds no recordings. Check the path, and that its disk is plugged in.")
    return found


def _speakers(text: str) -> int | str:
    return text if text == CHANNELS else positive(text)


def _changes(bundle: Bundle, args: argparse.Namespace, folder: Path, choice: EngineChoice) -> Changes:
    language = bundle.language
    is_lecture = args.slides or args.documents
    if not is_lecture and not args.words:
        return Changes()
    terms = read_terms(args.words, language) if args.words else []
    lexicon = read_lexicon(args.lexicon, language.fold) if args.lexicon else {}
    if not is_lecture:
        return Changes(graph_with_terms(bundle, terms, lexicon, shared_engine(choice)), favoured=frozenset(terms))
    options = settings_of(args, AdaptOptions)
    base = read_arpa(bundle.folder / "lm.arpa.gz")
    material = gather(args.slides, args.documents, args.title, base, language, options)
    if options.per_slide_weight and not any(slide.end for slide in material.slides):
        warn("--per-slide-weight needs the slides' times, which only a video has. It was not used.")
    adapted = adapt_bundle(bundle, base, material, terms, lexicon, options, folder, shared_engine(choice))
    return adapted.changes(material.slides)
