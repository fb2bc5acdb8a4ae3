"""Give word and phone times for a recording of any length and its rough text.

The text may leave things out, add others or have them in another order. Only words that are in both get times.

example: tickerasr align --model work/bootstrap/model talk.mp3 talk.txt --out talk.TextGrid
"""

from pathlib import Path

from tickerasr.cli.script import Parser
from tickerasr.cli.transcripts import Output, add_output_options, transcript_lines
from tickerasr.engine.client import shared_engine
from tickerasr.engine.install import choose_engine
from tickerasr.errors import TickerAsrError
from tickerasr.formats.ids import file_ids
from tickerasr.formats.lexicon import is_noise, read_lexicon
from tickerasr.formats.timed import Word, ctm_lines
from tickerasr.harvest.aligning import align
from tickerasr.media.probe import probe
from tickerasr.progress import say, warn
from tickerasr.recognition.bundle import Bundle
from tickerasr.text.documents import read_document
from tickerasr.text.normalise import normaliser

_POOR_SHARE = 0.5  # of the text's words


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr align")
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="an audio or video file")
    parser.add_argument("text", type=Path, metavar="TEXT", help="plain text, HTML or subtitles")
    parser.add_argument("--model", required=True, type=Path, metavar="DIR", help="the model/ directory of a run")
    add_output_options(parser, "ctm")
    parser.add_argument("--phones", action="store_true", help="in a ctm, give phones in place of words")
    parser.add_argument("--lexicon", type=Path, help="pronunciations for the text's words")
    parser.encoding()
    parser.engine()
    parser.media()
    args = parser.parse_intermixed_args(argv)
    (name,) = file_ids([args.audio])
    output = Output.of(args, "ctm", 1)
    if args.out:
        parser.protect(output.path_for(name), args.audio, args.text, args.lexicon)
    if args.phones and output.form != "ctm":
        parser.error("--phones is for --format ctm. json and textgrid always have them")
    bundle = Bundle.read(args.model)
    language = bundle.language
    spoken = normaliser(language).spoken(read_document(args.text, language.legacy))
    sentences = list(filter(None, ([word for word in words if not is_noise(word)] for words in spoken)))
    if not sentences:
        raise TickerAsrError(f"{args.text}: holds no words. Give the recording's text, in {language.name}.")
    lexicon = read_lexicon(args.lexicon, language.legacy, language.fold) if args.lexicon else {}
    probe(args.audio)  # refuse a bad file before the graph is built

    aligned = align(args.audio, sentences, bundle, lexicon, shared_engine(choose_engine(args.engine)))
    words = aligned.transcript.words
    if not words:
        raise TickerAsrError(
            f"{args.text}: was not heard in {args.audio}. Check that they belong together, and are in {language.name}."
        )
    if args.phones:
        phones = [Word(*phone, word.confidence) for word in words for phone in aligned.phones[word]]
        output.write(name, ctm_lines(name, phones))
    else:
        lines = transcript_lines(name, aligned.transcript, output.form, aligned.phones, missing=aligned.missing)
        output.write(name, lines)
    total = sum(map(len, sentences))
    tell = warn if len(words) < _POOR_SHARE * total else say
    tell(f"{args.text}: {len(words)} of its {total} words were heard, and have times.")
    return 0
