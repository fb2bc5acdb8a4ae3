"""Searching annotations as a linguist does."""

import csv
import io
import json

import numpy as np
import pytest

from tickerasr.media.audio import RATE, write_wav
from timed_samples import eaf


@pytest.fixture(scope="module")
def ask(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("concordance")
    many = " ".join(["wa"] * 3)
    files = {
        "talk": eaf(
            ('TIER_ID="tx@A" PARTICIPANT="=Abi"', [(0, 1, "Ibáá, ibaa odzwáa"), (4, 5, "ya kunchikpisimanta")]),
            ('TIER_ID="ft@A" PARENT_REF="tx@A"', [(1, "The knife fell"), (2, "-of ours")]),
            ('TIER_ID="tx@B" PARTICIPANT="Kou"', [(1, 2, "ngá ibáá")]),
        ),
        "list": eaf(('TIER_ID="tx"', [(at, at + 1, f"{many} {word}") for at, word in enumerate("abcdefghi")])),
    }
    for name, text in files.items():
        write_wav(folder / f"{name}.wav", [np.random.default_rng(len(text)).normal(0, 50, 9 * RATE)])
        (folder / f"{name}.eaf").write_text(text)
    cli("index", folder, "--index", folder / "i.db", "--lang", "mdw")
    return lambda *options: cli("search", "--index", folder / "i.db", *options)


def found(ask, *options):
    return [(hit["speaker"], int(hit["time"])) for hit in json.loads(ask(*options, "--format", "json").stdout)["hits"]]


def test_the_total_is_given_and_every_occurrence_can_be_had(ask):
    assert "These are 4 of 9 hits" in ask("wa", "--limit", 4).stderr
    rows = ask("wa", "--all").stdout.splitlines()
    assert len(rows) == 27 and json.loads(ask("wa", "--all", "--format", "json").stdout)["total"] == 27


def test_a_phrase_never_runs_into_another_annotation(ask):
    assert found(ask, "ibaa odzwaa", "--phrase") == [("=Abi", 0)]
    assert not found(ask, "odzwáa ngá", "--phrase") and not found(ask, "odzwáa ngá", "--inside")


def test_tones_can_be_asked_for(ask):
    assert len(found(ask, "ibáá", "--all")) == 3
    assert found(ask, "ibáá", "--all", "--exact") == [("=Abi", 0), ("Kou", 1)]
    assert found(ask, "ibaa", "--exact") == [("=Abi", 0)]


def test_roots_are_found_inside_words_and_words_across_spaces(ask):
    assert found(ask, "dzwá", "--inside", "--exact") == found(ask, "dzwa", "--inside") == [("=Abi", 0)]
    assert not found(ask, "dzwa", "--inside", "--exact") and not found(ask, "dzwa")
    assert found(ask, "yakunchik", "--inside") == [("=Abi", 4)]


def test_translations_are_searched_and_a_sheet_keeps_text_as_text(ask):
    assert found(ask, "knife") == found(ask, "knife", "--source", "translations", "--all") == [("=Abi", 0)]
    (row,) = csv.DictReader(io.StringIO(ask("yakunchik", "--inside", "--format", "csv").stdout.lstrip("\ufeff")))
    assert (row["speaker"], row["match"], row["counterpart"]) == ("'=Abi", "ya kunchikpisimanta", "'-of ours")
