"""What a recording lacks is a fact of its own, whatever the user is told."""

import pytest

from helpers import ROOT, say_into, sh
from tickerasr.harvest.problems import Lack, lack_of, write_problem

RELEASED = {
    "no ticker was found in it. If it has one, set --band in conf/ticker.conf.": Lack.TICKER,
    "it has no picture, so it has no ticker.": Lack.PICTURE,
    "it has subtitles, so its picture was not searched.": Lack.SEARCH,
    "it has no sound track, so there is no speech to learn from.": None,
}


@pytest.mark.parametrize("sentence", RELEASED)
def test_an_earlier_releases_folder_is_understood(tmp_path, sentence):
    (tmp_path / "problem").write_text(f"{sentence}\n")
    assert lack_of(tmp_path) == RELEASED[sentence]


def test_a_reworded_problem_is_still_excused_and_not_searched_again(tmp_path):
    (tmp_path / "in").mkdir()
    say_into(tmp_path / "in" / "talk.wav", "bugün hava güzel")
    command = ROOT / "egs/bootstrap/local/search_pictures.py", "--lang", "tr", "in", "."
    sh(*command, cwd=tmp_path)
    folder = tmp_path / "exp" / "strips" / "talk"
    write_problem(folder, "other words")
    assert "skipping" not in sh(*command, cwd=tmp_path).stderr
    assert lack_of(folder) == Lack.PICTURE and (folder / "problem").read_text() == "other words\n"
