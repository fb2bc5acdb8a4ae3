"""Write a corpus for Lhotse, NeMo or Hugging Face datasets, as clips with a card that says how it was made.

A run's data/harvested keeps the run's splits, and the text as it was shown.

example: tickerasr export work/bootstrap/data/harvested --format huggingface --out corpus
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.harvest.run_language import language_of_run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.annotated_folder import is_annotated_folder
from tickerasr.progress import say, warn
from tickerasr.runs.export.annotations import of_folder, of_run
from tickerasr.runs.export.card import card_lines
from tickerasr.runs.export.clips import SPLITS, splits_of, write_clips
from tickerasr.runs.export.languages import language_tag
from tickerasr.runs.export.manifests import WRITERS, Split, has_dates
from tickerasr.runs.report.opening import answers_waiting
from tickerasr.speech.recognition.bundle import CARD
from tickerasr.speech.recognition.corpus import located
from tickerasr.work.step import Step


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr export")
    parser.add_argument(
        "data", type=Path, metavar="DATA_DIR", help="a Kaldi data directory, or a folder of annotated recordings"
    )
    parser.add_argument("--format", required=True, choices=WRITERS, help="the toolkit")
    parser.output("DIR", "a new folder, or an earlier export to replace")
    parser.language(required=False)
    args = parser.parse_args(argv)
    corpus = args.data / "data" / "harvested"
    if corpus.is_dir() and not (args.data / "utt2spk").exists():
        raise TickerAsrError(f"{args.data}: is a work directory, not a corpus. Give {corpus}.")
    folder = args.data.resolve()
    is_annotated = is_annotated_folder(args.data)
    work = folder if is_annotated else folder.parent.parent
    language, code = (language_of(args), "") if args.lang else language_of_run(work)
    step = Step(args.out, [], maker="export")
    step.check_place()
    if is_annotated:
        data, annotations = of_folder(args.data, args.lang)
    else:
        data = located(DataDir.read(args.data, need=("wav.scp", "text")), folder, Path())
        annotations = of_run(data.utterances, work)
    read = folder / "read" if is_annotated else folder.with_name("read")
    stories = DataDir.read(read) if (read / "text").is_file() else DataDir([])
    if len(stories) and not language:
        warn(f"{args.data}: its language isn't known, so the text as shown is left out. Add --lang.")
    if waiting := answers_waiting(work):
        warn(f"{args.data}: lacks {waiting} answers of its review. Run the recipe again, and then export again.")
    splits = splits_of(data, folder)
    with step.building(logged=False) as draft:
        clips = list(write_clips(data, splits, stories, annotations, language, work, draft))
        parts = [
            Split(name, own, language_tag(language, code), has_dates(clips))
            for name in SPLITS
            if (own := [clip for clip in clips if clip.split == name])
        ]
        for part in parts:
            WRITERS[args.format](part, draft)
        write_lines(draft / CARD, card_lines(parts, args.format, work, language, annotations))
    say(f"{args.out}: " + ", ".join(f"{len(part.clips)} clips in {part.name}" for part in parts))
    return 0
