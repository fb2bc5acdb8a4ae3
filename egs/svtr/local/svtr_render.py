#!/usr/bin/env python3
"""Render egs/svtr's train, dev and test clips in each condition. The text that is left over goes to OUT/lm.txt.

example: local/svtr_render.py --lang tr --text news.txt work/clips
"""

import itertools
import random

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.pictures.glyphs.sample_text import made_up_lines
from tickerasr.studies.sliding_text.clips import CONDITIONS, SvtrOptions, render_clip
from tickerasr.studies.sliding_text.models import characters_of
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "a sentence a line (default: made-up text)")
    parser.jobs()
    args = parser.parse_args()
    language = language_of(args)
    options = SvtrOptions.load()
    sizes = {"train": options.train_words, "dev": options.dev_words, "test": options.test_words}
    step = Step(args.out, [language.path, *args.text], sizes)
    if step.is_current():
        return
    given = (line for path in args.text for line in read_lines(path))
    lines = given if args.text else itertools.islice(made_up_lines(language, random_seed=2), 10_000)
    capitals = (" ".join(language.upper(line).replace("’", "'").split()) for line in lines)
    shown = {" ", *characters_of(language)}
    stories = sorted({line for line in capitals if line and set(line) <= shown})
    random.Random(0).shuffle(stories)
    parts: dict[str, list[str]] = {}
    for name, size in sizes.items():
        while stories and sum(len(story.split()) for story in parts.setdefault(name, [])) < size:
            parts[name].append(stories.pop())
    if len(stories) < 20:
        raise TickerAsrError(
            "--text: too few lines keep to the paper's characters. Give more, or lower the sizes in svtr.conf."
        )
    with step.building() as draft:
        work = [
            (parts[part], each, draft / name / f"{part}.avi") for name, each in CONDITIONS.items() for part in parts
        ]
        jobs_of(args).run(render_clip, work, draft / "log" / "render", "rendering")
        write_lines(draft / "lm.txt", stories)


if __name__ == "__main__":
    run(main)
