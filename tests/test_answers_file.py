"""A review's answers as an editor, or a crash, may leave them."""

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.harvest.review.answers import CORRECTED, HARVEST, Answer, Clip, append, read_history

FIRST, SECOND, THIRD = (
    Answer(Clip(HARVEST, "news", at, at + 1, "hava güzel"), CORRECTED, "hava\u2028soğuk", 160000, "ab", at)
    for at in range(3)
)


@pytest.fixture
def path(tmp_path):
    append([FIRST, SECOND], tmp_path / "answers.jsonl")
    return tmp_path / "answers.jsonl"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_they_are_read_and_added_to_however_they_were_saved(path, capsys, encoding):
    path.write_text(path.read_text(), encoding, newline="\r\n")
    assert read_history(path) == [FIRST, SECOND]
    append([THIRD], path)
    assert read_history(path) == [FIRST, SECOND, THIRD] and not capsys.readouterr().err


def test_a_code_page_is_named_as_the_cause(path):
    path.write_text(path.read_text(), "cp1254", "replace")
    with pytest.raises(TickerAsrError, match=r"jsonl:1: isn't UTF-8"):
        read_history(path)


@pytest.mark.parametrize("left", [bytes(200), '{"format": 1, "text": "ğ'.encode()[:-1]])
def test_what_a_crash_left_costs_only_its_line(path, left):
    path.write_bytes(left)
    append([THIRD], path)
    assert read_history(path) == [THIRD]
