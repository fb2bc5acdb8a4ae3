#!/usr/bin/env python3
"""Make a data directory of recordings named SPEAKER/b_1.wav for a letter, or SPEAKER/a-n-n_1.wav for a sequence.

What follows the underscore only tells takes apart. Any audio format will do.

example: local/prepare_letters.py --lang en ~/letters work/corpus
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import tidy
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in, listable
from tickerasr.progress import warn_about
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    paths = files_in(args.recordings, AUDIO_SUFFIXES)
    spelled = {path: language.lower(tidy(path.stem)).partition("_")[0].split("-") for path in paths}
    usable = [
        path for path, letters in spelled.items() if all(len(letter) == 1 and letter.isalpha() for letter in letters)
    ]
    warn_about([str(path) for path in paths if path not in usable], "files aren't named for letters, and were left out")
    folders = sorted({str(path.parent.relative_to(args.recordings)) for path in usable})
    if len(folders) < 2:
        raise TickerAsrError(
            f"{args.recordings}: needs folders for two speakers or more, with files named as in b_1.wav."
        )
    step = Step(args.out, [language.path], [path.absolute() for path in usable])
    if step.is_current():
        return
    speakers = dict(zip(folders, make_ids(folders), strict=True))
    utterances = []
    recordings = {}
    for number, path in enumerate(usable):
        speaker = speakers[str(path.parent.relative_to(args.recordings))]
        name = f"{speaker}-{number:06d}"
        utterances.append(Utterance(name, speaker, name, text=" ".join(spelled[path])))
        recordings[name] = listable(path, args.out.parent / ".links" / name)
    with step.building() as draft:
        DataDir(utterances, recordings).write(draft)


if __name__ == "__main__":
    run(main)
