"""What was written against a release still works: its options and settings, and what its docs told users to type.

test_stored opens the rest of what it stored.
"""

import json
import shutil
import sys

import pytest

from helpers import ROOT, STORED, say_into, sh
from test_reading import clip
from test_settings import CONFS
from test_spelling import record
from tickerasr.studies.demonstration.lectures import write_deck
from tickerasr.studies.demonstration.voices import TRAINING_VOICES

RELEASES = sorted((STORED.parent / "interfaces").glob("*.json"))
HEADLINE = "Van'da köy yolu kar yüzünden kapandı"
CROATIAN = "rijeka teče kroz mjesto\ndio mjesta je uz rijeku\nšto će biti s rijekom\nmjesto je dio grada\n"
SERBIAN = "reka teče kroz mesto\ndeo mesta je uz reku\nmesto je deo grada\n"
ITALIAN = """name = "Italian"
letters = "abcdefghijklmnopqrstuvwxyzàèéìòù"
digraphs = ["gn", "gl"]
apostrophe = "split"
wordlist = "it"

[numbers]
locale = "it"
decimal_word = "virgola"
units = { "%" = ["{} per cento"] }
"""
PROGRAM = """import tickerasr

for story in tickerasr.read_ticker("news.mp4", "tr", fold=True):
    print(story.start, story.text)

with tickerasr.Recogniser("model") as recogniser:
    for word in recogniser.transcribe("interview.wav").words:
        print(word.start, word.text, word.confidence)
"""
RECIPE = """set -euo pipefail

source_data=    # a Kaldi data directory
lang=           # its language

. "$RECIPE_SH"
begin_recipe "$@"
absolute source_data

if in_stage 0 "train"; then
  utils/import_data.py --lang "$lang" "$source_data" "$data/train"
  utils/prepare_dict.py --lang "$lang" --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  steps/make_mfcc.py "$data/train"
  steps/train_gmm.py mono "$data/train" "$data/lang" "$exp/mono"
fi
"""
# Each is a command line, and what it must print. They run in order, in one folder.
ON_RECORDINGS = [
    ("tickerasr locate news.mp4 --strip strip.png", '"bands"'),
    ("tickerasr read news.mp4 --lang tr", f"{HEADLINE}\n"),
    ("tickerasr read news.mp4 --lang tr --format srt", " --> "),
    ("tickerasr transcribe --model model interview.wav", "interview hava güzel\n"),
    ("tickerasr transcribe --model model interview.wav --format srt", "\nhava güzel\n"),
    ("tickerasr transcribe --model model *.wav --format textgrid --out grids && cat grids/i*.TextGrid", '"güzel"'),
    ("tickerasr transcribe --model model interview.wav --slides talk.pdf --documents papers", "hava güzel"),
    ("tickerasr search --index library.db yağmur --page hits.html", "/archive/news.mp4"),
    ("tickerasr index bulletins --index library.db --model model", "indexed"),
    ("tickerasr search --index library.db köy yolu --page hits.html", "bulletins/monday.mp4"),
    ("tickerasr spell --model letters call.wav --names surnames.txt", "Sos"),
    ("python program.py", HEADLINE),
    ("bash recipe.sh --source-data spoken --lang tr --work work && ls work/exp/mono", "final.mdl"),
]
ON_TEXT = [
    ("tickerasr train-lm hr.txt --lang hr --order 3 --dev dev.txt --out lm.arpa.gz && zcat lm.arpa.gz", "\\3-grams:"),
    ("tickerasr train-lm sr.txt --lang hr --out other.arpa && cat other.arpa", "reka"),
    (
        "mix_lms.py --lang hr --dev dev.txt --max-ngrams 500000 lm.arpa.gz other.arpa m.gz && zcat m.gz",
        "reka",
    ),
    ("plot_vocabulary.py --lang hr --text hr.txt --test dev.txt plots && ls plots", ".png"),
    ("propose_variants.py --lang hr --text hr.txt --related-lang sr --related-text sr.txt new && cat new/v*", "mesto"),
    ("add_variants.py --lang hr new/variants.txt both && ls both", "language.toml"),
    ("tickerasr train-lm sr.txt --lang both/language.toml --out lm.arpa && cat lm.arpa", "mjesto"),
    ("tickerasr adapt-lm other.arpa --lang hr --slides talk.pdf --documents papers --out t.arpa && cat t.arpa", "hava"),
    ("tickerasr diacritics plain.txt --lang hr --train hr.txt", "što će"),
    ("tickerasr spot dev.txt hr.txt", '"islands"'),
    ("tickerasr train-lm it.txt --lang italian.toml --out it.arpa && cat it.arpa", "due virgola cinque"),
]


def breaks(old, new):
    """What a program that was written against the old interface would trip over in the new."""
    found = []
    for name, arguments in old["commands"].items():
        now = new["commands"].get(name, {})
        found += [f"{name} {each}" for each, form in arguments.items() if not _takes(now.get(each), form)]
        found += [f"{name} {each}" for each, form in now.items() if "needed" in form and each not in arguments]
    for name, options in old["recipes"].items():
        found += [f"{name} --{option}" for option in options if option not in new["recipes"].get(name, ())]
    found += [path for path in old["confs"] if path.startswith("conf/") and path not in new["confs"]]
    for name, parameters in old["python"].items():
        now = new["python"].get(name)
        if now is None or now[: len(parameters)] != parameters or any("needed" in p for p in now[len(parameters) :]):
            found.append(name)
    return found


def _takes(new, old):
    if new is None:
        return False
    count, *choices = new.removesuffix(" needed").split()
    old_count, *old_choices = old.removesuffix(" needed").split()
    takes_as_many = count == old_count or (old_count, count) in {("1", "?"), ("1", "+"), ("1", "*"), ("+", "*")}
    takes_the_choices = not choices or (bool(old_choices) and set(old_choices) <= set(choices))
    return takes_as_many and takes_the_choices and ("needed" in old or "needed" not in new)


@pytest.fixture(scope="module")
def today():
    return json.loads(sh(sys.executable, ROOT / "tests" / "interface.py", ROOT).stdout)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_command_option_and_python_name_remains(today, release):
    assert breaks(json.loads(release.read_text()), today) == []


def test_a_break_would_be_seen(today):
    old = json.loads(json.dumps(today))
    old["commands"]["tickerasr read"] |= {"--colour": "1", "--format": "1 text pdf"}
    del old["commands"]["tickerasr transcribe"]["--model"]
    old["recipes"]["asr"].append("fast")
    old["python"]["read_ticker"].reverse()
    assert sorted(breaks(old, today)) == [
        "asr --fast",
        "read_ticker",
        "tickerasr read --colour",
        "tickerasr read --format",
        "tickerasr transcribe --model",
    ]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_conf_file_is_still_read(release, tmp_path):
    for name, lines in json.loads(release.read_text())["confs"].items():
        path = tmp_path / name.rpartition("/")[2]
        path.write_text("\n".join(lines))
        assert isinstance(CONFS[path.stem].read(path), CONFS[path.stem])


def run_all(examples, folder):
    write_deck(folder / "talk.pdf", [["Hava durumu", "bugün hava güzel"]])
    (folder / "papers").mkdir()
    (folder / "papers" / "weather.txt").write_text("bugün hava güzel. yarın yağmur var. " * 20)
    for line, expected in examples:
        script = f"PATH=$PATH:$1/utils; export RECIPE_SH=$1/utils/recipe.sh; {line}"
        assert expected in sh("bash", "-c", script, "bash", ROOT, cwd=folder).stdout, line


@pytest.mark.slow
def test_the_documented_commands_on_recordings_and_stored_files(tmp_path):
    for name in ("model", "letters"):
        shutil.copytree(STORED / name, tmp_path / name)
    shutil.copyfile(STORED / "index.db", tmp_path / "library.db")
    for name in ("bulletins", "spoken"):
        (tmp_path / name).mkdir()
    shutil.copyfile(clip(tmp_path / "news.mp4", [HEADLINE]), tmp_path / "bulletins" / "monday.mp4")
    say_into(tmp_path / "interview.wav", "hava güzel")
    record(tmp_path / "call.wav", "sos", TRAINING_VOICES[0], 7)
    files = {"surnames.txt": "Sos\nAbe\n", "program.py": PROGRAM, "recipe.sh": RECIPE}
    files |= {"spoken/wav.scp": "a interview.wav\n", "spoken/text": "a hava güzel\n", "spoken/utt2spk": "a a\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    run_all(ON_RECORDINGS, tmp_path)


def test_the_documented_commands_on_text(tmp_path):
    files = {"hr.txt": CROATIAN * 9, "sr.txt": SERBIAN * 9, "dev.txt": CROATIAN, "plain.txt": "sto ce biti\n"}
    for name, text in (files | {"italian.toml": ITALIAN, "it.txt": "sale del 2,5% oggi\n" * 9}).items():
        (tmp_path / name).write_text(text)
    run_all(ON_TEXT, tmp_path)
