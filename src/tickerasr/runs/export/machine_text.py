"""Which of a run's utterances have text that a recogniser wrote, and no person."""

from collections.abc import Iterable
from pathlib import Path

from tickerasr.harvest.sources import machine_written
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.tables import read_table


def by_a_machine(utterances: Iterable[Utterance], work: Path) -> list[Utterance]:
    """Those of recordings whose subtitles a machine wrote, and those that the run's own network labelled."""
    data = work / "data"
    recordings = machine_written(data / "spoken") | machine_written(data / "loose")
    listing = data / "self_labelled" / "utt2spk"
    labelled = read_table(listing) if listing.is_file() else {}
    return [utterance for utterance in utterances if utterance.recording in recordings or utterance.id in labelled]
