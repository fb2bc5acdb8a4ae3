"""From stories as they were shown to the words that are spoken."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.harvest.optional_words import OPTIONAL, places_of
from tickerasr.harvest.sources import MACHINE_WRITTEN, SPEAKERS, machine_written
from tickerasr.harvest.videos import read_sources_of, read_stories
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import UNKNOWN
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.dropped_signs import dropped_signs
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say, tell_once
from tickerasr.work.step import Step


def normalise_stories(shown: Path, language: Language, out: Path) -> None:
    """A word that the screen has cut off becomes <unk>.

    out/number_words lists the words that figures were spelled with, whose form is a guess. out/utt2optional has the
    places of the words that may be a name, a sound or a credit.
    """
    step = Step(out, [shown, language.path], method="normalise_stories")
    if step.is_current():
        return
    data = DataDir.read(shown, need=("text",))
    stories = read_stories(shown)
    utterances = []
    numbers: set[str] = set()
    optional = {}
    for utterance in data:
        words = utterance.words  # from the text file, so that corrections made there count
        for edge in (0, -1):
            if words and stories[utterance.id].words[edge].cut_off:
                words[edge] = UNKNOWN
        spoken = normaliser(language).words(" ".join(words))
        if set(spoken) - {UNKNOWN}:
            utterances.append(replace(utterance, text=" ".join(spoken)))
            optional[utterance.id] = places_of(map(normaliser(language).words, stories[utterance.id].optional), spoken)
            numbers |= set(spoken) - set(normaliser(language).words(re.sub(r"\d", " ", " ".join(words))))
    if not utterances:
        remedy = f"Check --lang against {shown / 'text'}."
        if "crawl" in read_sources_of(shown).values():
            remedy = "Look at a strip: tickerasr locate VIDEO --strip strip.png"
        raise TickerAsrError(f"{shown}: its stories hold no words. {remedy}")
    with step.building() as draft:
        data.subset(utterances).write(draft)
        write_lines(draft / "number_words", sorted(numbers))
        shutil.copyfile(shown / "utt2band", draft / "utt2band")
        write_table(draft / "utt2source", read_sources_of(shown))
        if any(optional.values()):
            write_table(draft / OPTIONAL, {key: " ".join(map(str, each)) for key, each in optional.items() if each})
        if speakers := {u.id: stories[u.id].speaker for u in utterances if stories[u.id].speaker}:
            write_table(draft / SPEAKERS, speakers)
        signs = machine_written(shown)
        if signs:
            write_table(draft / MACHINE_WRITTEN, signs)
    if dropped := dropped_signs((stories[u.id].written or u.text or "" for u in data), language):
        tell_once(dropped)
    say(f"{out}: {sum(len(utterance.words) for utterance in utterances)} words")
