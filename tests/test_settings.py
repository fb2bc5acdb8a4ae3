import dataclasses
import itertools
import json

import pytest

from helpers import ROOT, STORED
from tickerasr.cli import confs
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.hmm.schedule import TriOptions
from tickerasr.settings import flag
from tickerasr.studies.broadcast_news.vtln import VtlnOptions
from tickerasr.studies.demonstration.running_order import BulletinOptions
from tickerasr.studies.demonstration.speech import DemoOptions
from tickerasr.studies.sliding_text.clips import SvtrOptions

CONFS = confs.CONFS | {kind.conf: kind for kind in (BulletinOptions, DemoOptions, SvtrOptions, VtlnOptions)}


@pytest.mark.parametrize("name", CONFS)
def test_each_conf_file_gives_every_default_with_a_comment(name):
    path = ROOT / "conf" / f"{name}.conf"
    assert CONFS[name].read(path) == CONFS[name]()
    lines = path.read_text().splitlines()
    commented = [
        line.partition("=")[0] for above, line in itertools.pairwise(lines) if above[:1] == "#" and line[:2] == "--"
    ]
    assert commented == [flag(field.name) for field in dataclasses.fields(CONFS[name])]


@pytest.mark.parametrize("name", CONFS)
def test_settings_survive_writing(tmp_path, name):
    CONFS[name]().write(tmp_path / "c")
    assert CONFS[name].read(tmp_path / "c") == CONFS[name]()


def test_kaldi_syntax_as_windows_saves_it(tmp_path):
    text = "# şu yorum, Škoda…\r\n\r\n--Num_Leaves = 7 # few\r\n--automatic-questions=F\r\n--realign-iters=1 2,3"
    for encoding in ("utf-16", "cp1254", "utf-8-sig"):
        (tmp_path / "c").write_bytes(text.encode(encoding))
        assert TriOptions.read(tmp_path / "c") == TriOptions(
            num_leaves=7, automatic_questions=False, realign_iters=(1, 2, 3)
        )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--num-leafs=3", "unknown setting --num-leafs. Did you mean --num-leaves"),
        ("beam=3", "is not a setting"),
        ("--beam=wide", "must be a number"),
        ("--beam=nan", "finite"),
        ("--num-leaves=2.5", "whole number"),
        ("--context-width=9", "at most 5"),
    ],
)
def test_a_mistake_names_file_and_line(tmp_path, line, message):
    (tmp_path / "tri.conf").write_text(f"# first\n{line}\n")
    with pytest.raises(TickerAsrError, match=f"tri.conf:2: .*{message}"):
        TriOptions.read(tmp_path / "tri.conf")


def test_later_directories_win_and_strange_files_are_refused(tmp_path, monkeypatch):
    (tmp_path / "tri.conf").write_text("--beam=3")
    monkeypatch.setenv("TICKERASR_CONF", f"{ROOT / 'conf'}\n{tmp_path}")
    assert TriOptions.load() == TriOptions(beam=3)
    (tmp_path / "triphone.conf").touch()
    with pytest.raises(TickerAsrError, match=r"triphone\.conf: nothing reads"):
        confs.check_confs()


@pytest.mark.parametrize("folder", sorted(ROOT.glob("egs/*/conf")), ids=lambda path: path.parent.name)
def test_recipes_override_real_settings(folder):
    for path in folder.glob("*.conf"):
        assert CONFS[path.stem].read(path) != CONFS[path.stem]()


def test_every_line_of_a_released_conf_file_is_still_read(tmp_path):
    """`tickerasr init` gave users copies of these files."""
    for name, lines in json.loads(STORED.with_name("settings.json").read_text()).items():
        (tmp_path / "c").write_text("\n".join(lines))
        assert isinstance(CONFS[name].read(tmp_path / "c"), CONFS[name])
