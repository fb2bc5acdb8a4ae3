"""What a round's result.json says about the next round."""

from pathlib import Path

from tickerasr.files import read_json
from tickerasr.kaldi.formats.datadir import DataDir

MOST_ROUNDS = 6
_COMPLETE_MINUTES = 40.0  # with less, the next round's judges would be better for having more to learn from
_MORE_TO_LEARN = 0.3  # of the speech. Less than this more makes no better a judge
_LOOSE_DEPARTURES = 0.05  # a word. A judge's own errors make up to half of that on verbatim text
_SHARP_MINUTES = 10.0  # with less, there is too little for larger judges to learn from


def grew(before: Path, after: Path, min_growth: float, figure: str = "minutes") -> bool:
    results = [read_json(folder / "result.json") for folder in (before, after)]
    if not all(figure in result for result in results):
        figure = "minutes"
    return bool(results[1][figure] > results[0][figure] * (1 + min_growth))


def minutes(matched: Path) -> float:
    return float(read_json(matched / "result.json")["minutes"])


def is_complete(matched: Path, min_growth: float) -> bool:
    """Whether so much speech is matched, and so nearly all of the text, that another round can't add to it."""
    result = read_json(matched / "result.json")
    matched_share = result.get("text_matched", 0) / 100
    has_room = matched_share * (1 + min_growth) < 1
    is_read_again = matched_share > 1 + min_growth  # so there is no telling how much is left
    return not has_room and not is_read_again and result["minutes"] >= _COMPLETE_MINUTES


def teaches_nothing_new(before: Path, after: Path) -> bool:
    """Whether judges that learnt from `after` would hardly differ from those that learnt from `before`."""
    return minutes(before) >= _COMPLETE_MINUTES and not grew(before, after, _MORE_TO_LEARN)


def needs_first_pairs(matched: Path, paired: Path) -> bool:
    """Weak judges may match less than they learnt from. Taught only that, the next would be weaker."""
    return minutes(matched) < DataDir.read_if_any(paired).duration / 60


def is_loose(matched: Path) -> bool:
    """Whether the text departs so often from the speech that sharper judges should confirm it again."""
    result = read_json(matched / "result.json")
    return bool(result.get("departures", 0) > _LOOSE_DEPARTURES and result["minutes"] >= _SHARP_MINUTES)
