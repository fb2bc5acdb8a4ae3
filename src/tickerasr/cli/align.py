"""Give word and phone times for a recording of any length and its rough text.

The text may leave things out, add others or have them in another order. Only words that are in both get times.
With --keep-cues, subtitles that are out of step are put right. An annotation file gets tiers of words and phones.

example: tickerasr align --model work/bootstrap/model talk.mp3 talk.txt --out talk.TextGrid
"""

from collections.abc import Iterable
from pathlib import Path

from tickerasr.cli.align_annotations import align_annotations
from tickerasr.cli.script import Parser
from tickerasr.cli.transcripts import Output, add_output_options
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.aligning import align
from tickerasr.harvest.retiming import Retiming
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.formats.lexicon import is_noise, read_lexicon
from tickerasr.languages.documents.hyphens import with_halves_joined
from tickerasr.languages.documents.reader import cues_in, read_document
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.probe import probe
from tickerasr.progress import say, warn
from tickerasr.speech.recognition.published import find_model
from tickerasr.timed.kinds import PROSE
from tickerasr.timed.reader import format_of, is_annotation_file, text_of
from tickerasr.timed.remarks import Doubt, in_fragments
from tickerasr.timed.timed_lines import with_times
from tickerasr.timed.words import Cue, Word, ctm_lines, srt_lines, vtt_lines

_POOR_SHARE = 0.5  # of the text's words


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr align")
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="an audio or video file")
    parser.add_argument("text", type=Path, metavar="TEXT", help="plain text, HTML, subtitles or annotations")
    parser.model()
    add_output_options(parser, "ctm")
    parser.add_argument("--phones", action="store_true", help="in a ctm, give phones in place of words")
    parser.add_argument("--keep-cues", action="store_true", help="give TEXT's own subtitles as written, with new times")
    parser.add_argument("--lexicon", type=Path, help="pronunciations for the text's words")
    parser.encoding()
    parser.engine()
    parser.media()
    args = parser.parse_intermixed_args(argv)
    (name,) = file_ids([args.audio])
    output = Output.of(args, "srt" if args.keep_cues else "ctm", [args.audio])
    if args.out:
        parser.protect(output.path_for(name), args.audio, args.text, args.lexicon)
    if args.phones and output.form != "ctm":
        parser.error("--phones is for --format ctm. json, eaf and textgrid always have them")
    if args.keep_cues and (output.form not in ("srt", "vtt") or format_of(args.text) == PROSE):
        parser.error("--keep-cues takes subtitles as TEXT, and writes --format srt or vtt")
    bundle = find_model(args.model)
    language = bundle.language
    lexicon = read_lexicon(args.lexicon, language.fold) if args.lexicon else {}
    if is_annotation_file(args.text) and not args.keep_cues:
        engine = shared_engine(choose_engine(args.engine))
        align_annotations(name, args.text, bundle, lexicon, engine, output, as_phones=args.phones)
        return 0
    cues = cues_in(args.text, language) if args.keep_cues else []
    spoken = (
        _said_in(cues, language) if args.keep_cues else normaliser(language).spoken(read_document(args.text, language))
    )
    passages = [[word for word in words if not is_noise(word)] for words in spoken]
    sentences = list(filter(None, passages))
    if not sentences:
        raise TickerAsrError(f"{args.text}: holds no words. Give the recording's text, in {language.name}.")
    probe(args.audio)  # refuse a bad file before the graph is built

    aligned = align(args.audio, sentences, bundle, lexicon, shared_engine(choose_engine(args.engine)))
    words = aligned.transcript.words
    if not words:
        raise TickerAsrError(
            f"{args.text}: was not heard in {args.audio}. Check that they belong together, and are in {language.name}."
        )
    if args.keep_cues:
        retiming = Retiming(cues, list(map(len, passages)), aligned.places)
        output.write(name, _retimed(args.text, cues, retiming, output.form, language))
        if retiming.num_heard < len(cues):
            say(f"{args.text}: {len(cues) - retiming.num_heard} of its cues were not heard, and moved with the others.")
    elif args.phones:
        phones = [Word(*phone, word.confidence) for word in words for phone in aligned.phones[word]]
        output.write(name, ctm_lines(name, phones))
    else:
        lines = output.lines(name, aligned.transcript, aligned.phones, is_draft=False, missing=aligned.missing)
        output.write(name, lines)
    total = sum(map(len, sentences))
    tell = warn if len(words) < _POOR_SHARE * total else say
    tell(f"{args.text}: {len(words)} of its {total} words were heard, and have times.")
    return 0


def _said_in(cues: list[Cue], language: Language) -> list[list[str]]:
    """Each cue's words."""
    lines = (
        (" ".join(fragment.text for fragment in line if fragment.doubt != Doubt.MUCH) for line in each)
        for each in in_fragments(cues)
    )
    return [normaliser(language).words(" ".join(with_halves_joined(each, language))) for each in lines]


def _retimed(path: Path, cues: list[Cue], retiming: Retiming, form: str, language: Language) -> Iterable[str]:
    """A file that is in the wanted format already keeps its markup too."""
    text = text_of(path) if format_of(path) == "SRT" else ""
    if "-->" in text and text.startswith("WEBVTT") == (form == "vtt") and text.count("X-TIMESTAMP-MAP") < 2:
        return with_times(text, retiming, "." if form == "vtt" else ",")
    moved = sorted(Cue(*retiming(cue.start, cue.end), cue.lines) for cue in cues)
    return vtt_lines(moved) if form == "vtt" else srt_lines(moved)
