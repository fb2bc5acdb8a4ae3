"""What the manual shows works. The commands come from its own code blocks, so the two can't drift apart."""

import gzip
import os
import re
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

import tickerasr
from films import ffmpeg
from helpers import ROOT, STORED, say_into, sh, write_confs
from manual import PAGES, blocks, call, commands, is_parsed, program, prose
from screens import screen
from test_reading import clip
from test_spelling import record
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.studies.demonstration.lectures import write_deck
from tickerasr.studies.demonstration.voices import TRAINING_VOICES
from timed_samples import eaf, ttml

CHANGELOG = ROOT / "CHANGELOG.md"
HEADLINE = "Orman yangını söndü, hava güzel"
TALK = "bugün hava güzel. yarın yağmur var"  # in the stored model's words
CROATIAN = "rijeka teče kroz mjesto\ndio mjesta je uz rijeku\nšto će biti s rijekom\nmjesto je dio grada\n"
SERBIAN = "reka teče kroz mesto\ndeo mesta je uz reku\nmesto je deo grada\n"

# The programs that are really run, each with a pattern for what it must print or write.
GIVES = {
    "tickerasr --version": tickerasr.__version__,
    "tickerasr init": "--max-lag",
    "tickerasr languages": "Maltese|Turkish",
    "tickerasr locate": '"bands"',
    "tickerasr read": "hava güzel",
    "tickerasr transcribe": "hava.*güzel",
    "tickerasr align": "yarın.*yağmur",
    "tickerasr score": "WER",
    "tickerasr export": f"exported by tickerasr {tickerasr.__version__}",
    "tickerasr index": "indexed",
    "tickerasr search": "bulletins/monday.mp4",
    "tickerasr train-lm": "mjesto je dio|bugün hava güzel",
    "tickerasr adapt-lm": "hava durumu",
    "tickerasr diacritics": "što će",
    "tickerasr spot": '"islands"',
    "tickerasr spell": "Sos",
    "utils/add_variants.py": "mesto",
    "utils/learn_language.py": "ω",
    "utils/mix_lms.py": "reka.*rijeka|rijeka.*reka",
    "utils/normalise_text.py": "rijeka teče",
    "utils/plot_vocabulary.py": "PNG",
    "utils/propose_variants.py": "mjesto mesto",
    "utils/respell_text.py": "kroz",
    "cp": "mjesto mesto|lm_weight",
    "head": "hava güzel",
}
NOT_OURS = {".", "cat", "echo", "mkdir", "pip", "python", "rm"}
RECIPES = {"./run.sh", "my-asr/run.sh", "tickerasr run"}


def name_of(page):
    return str(page.relative_to(ROOT))


def write_texts(folder):
    cue = "1\n00:00:0{},000 --> 00:00:09,000\n{}\n".format
    texts = {
        "news.srt": cue(1, HEADLINE),
        "news.ttml": ttml(f'<div><p begin="1s" end="3s">{HEADLINE}</p></div>'),
        "late.srt": cue(5, TALK),
        "interview.eaf": eaf(('TIER_ID="Ayşe"', [(1, 3, TALK)])),
        "segmented.eaf": eaf(('TIER_ID="Ayşe"', [(0, 4, "")])).replace("<TIME_ORDER>", "<HEADER/><TIME_ORDER>"),
        "talk.txt": TALK,
        "names.txt": "Ayşe\n",
        "surnames.txt": "Sos\nAbe\n",
        "~/papers/weather.txt": f"hava durumu. {TALK}. " * 20,
        "hr.txt": CROATIAN * 9,
        "sr.txt": SERBIAN * 9,
        "standard.txt": SERBIAN,
        "dev.txt": CROATIAN,
        "heard.txt": CROATIAN,
        "book.txt": SERBIAN + CROATIAN,
        "plain.txt": "sto ce biti\n",
        "frequencies.txt": "što 9\n",
        "news.txt": "sωndω la ngá\n" * 20,
    }
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    write_deck(folder / "talk.pdf", [["Hava durumu", "bugün hava güzel"]])
    (folder / "base.arpa").write_bytes(gzip.decompress((STORED / "model" / "lm.arpa.gz").read_bytes()))
    call(["tickerasr", "train-lm", "sr.txt", "--lang", "hr", "--out", "other.arpa"])


def write_recordings(folder):
    talk = say_into(folder / "talk.wav", TALK)
    record(folder / "call.wav", "sos", TRAINING_VOICES[0], 7)
    clip(folder / "silent.mp4", [HEADLINE], speed=250)
    screen(folder / "film.mp4", [(0.5, 2.5, HEADLINE)], 3)
    ffmpeg("-i talk.wav talk.mp3")
    ffmpeg("-i talk.wav talk.mp4")
    ffmpeg("-i call.wav -i talk.wav -map 0 -map 1 film.mkv")
    ffmpeg("-i silent.mp4 -i talk.wav -c:v copy news.mp4")
    ffmpeg("-i news.mp4 -c copy -mpegts_service_id 4164 multiplex.ts")
    (folder / "~/bulletins/2019").mkdir(parents=True)
    shutil.copyfile("talk.mp3", "interview.mp3")
    (folder / "~/fieldwork").mkdir()
    shutil.copyfile("talk.mp3", "~/fieldwork/new.mp3")
    shutil.copyfile("news.mp4", "monday.mp4")
    shutil.copyfile("news.mp4", "~/bulletins/monday.mp4")
    shutil.copyfile("talk.mp3", "~/bulletins/2019/friday.mp3")
    shutil.copyfile("late.srt", "~/bulletins/2019/friday.srt")
    spoken = DataDir([Utterance("a-1", "a", "talk", 0, 3, TALK.replace(".", ""))], {"talk": str(talk)})
    for name in ("work/mine/data/harvested", "data/train", "data/read"):
        spoken.write(folder / name)


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    """A small file for each name that the examples use. The models and the index are those of the first release."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(STORED / "model", folder / "work" / "mine" / "model")
    shutil.copytree(STORED / "letters", folder / "work" / "spelling" / "model")
    shutil.copyfile(STORED / "index.db", folder / "library.db")
    with chdir(folder):
        write_texts(folder)
        write_recordings(folder)
    return folder


@pytest.fixture
def at_home(stand_ins, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(stand_ins, tmp_path / "home"))


def result_of(words):
    """What a command prints, and the content of the files that it writes."""
    before = {path: path.stat().st_mtime_ns for path in Path().rglob("*") if path.is_file()}
    parts = [sh(*words).stdout if words[0] in ("cp", "head") else call(words)]
    for path in Path().rglob("*"):
        if path.is_file() and before.get(path) != path.stat().st_mtime_ns:
            content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            parts.append(content.decode(errors="replace"))
    return "\n".join(parts)


def to_run(page):
    return [words for words in commands(page) if program(words) in GIVES and "slurm" not in words]


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
@pytest.mark.parametrize("page", [page for page in PAGES if to_run(page)], ids=name_of)
def test_the_quick_commands_run_in_a_pages_order(page, at_home):
    for words in to_run(page):
        assert re.search(GIVES[program(words)], result_of(words), re.DOTALL), words


def test_the_slow_commands_exist_and_take_their_options():
    shown = {tuple(words) for page in PAGES for words in commands(page)}
    assert {program(words) for words in shown} >= GIVES.keys()
    for words in map(list, sorted(shown)):
        name = program(words)
        if name in RECIPES:
            # A recipe refuses a bad option before it comes to --help.
            assert "options:" in sh(ROOT / "run.sh", *words[len(name.split()) :], "--help").stdout, words
        elif name.endswith(".sh"):
            assert os.access(ROOT / name, os.X_OK), words
            options = [word for word in words[1:2] if word.startswith("--")]
            assert all(f"{option})" in (ROOT / name).read_text() for option in options), words
        elif name not in GIVES.keys() | NOT_OURS or "slurm" in words:
            assert is_parsed(words), words
    assert not is_parsed(["tickerasr", "review", "work/mine", "--colour"])


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
def test_the_python_example_runs(at_home, capsys):
    (example,) = blocks(ROOT / "docs" / "transcribing.md", "python")
    exec(example, {})
    assert re.search(f"{HEADLINE}\n.* bugün .* yağmur ", capsys.readouterr().out, re.DOTALL)


@pytest.mark.slow
@pytest.mark.xdist_group("manual")
def test_the_example_of_a_recipe_trains_a_model(at_home):
    (example,) = (text for text in blocks(ROOT / "docs" / "extending.md", "bash") if text.startswith("#!"))
    # It finds the checkout from its own place, which would be in egs/.
    Path("run.sh").write_text(example.replace("${BASH_SOURCE[0]}", str(ROOT / "egs" / "asr" / "run.sh")))
    quickly = "--nj", 1, "--conf", write_confs(Path("conf"))
    sh("bash", "run.sh", "--source-data", "data/train", "--lang", "tr", "--work", "w", *quickly)
    assert Path("w/exp/mono/final.mdl").exists()


def test_the_example_of_a_language_file_changes_what_is_said(in_tmp_path):
    (example,) = blocks(ROOT / "docs" / "languages.md", "toml")
    Path("mt.toml").write_text(example)
    Path("text").write_text("UE 2.5 $3\n")
    assert re.search(
        "unjoni ewropea tnejn punt .* dollari",
        result_of(["utils/normalise_text.py", "--lang", "mt.toml", "text", "out"]),
    )


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall("^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    links = [(page, link) for page in (*PAGES, CHANGELOG) for link in re.findall(r"\]\((?!http)(.*?)\)", prose(page))]
    reached = set()
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = (page.parent / name).resolve() if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (page, link)
        reached.add(target)
    assert reached >= set(PAGES[1:])


def test_the_scripts_and_conf_files_that_are_named_exist():
    folders = "benchmarks|conf|docs|egs|local|src|steps|tests|tools|utils"
    pattern = rf"(?<![\w/.-])(?:{folders})/[\w/.-]*[\w/]"
    named = {path for page in PAGES for path in re.findall(pattern, page.read_text())}
    assert len(named) > 50
    # Capitals stand for a name of the user's.
    assert not [path for path in named if path.islower() and not (ROOT / path).exists()]


def test_the_options_that_are_named_between_the_examples_exist():
    def in_files(pattern, *places):
        texts = (path.read_text() for place in places for path in ROOT.glob(place))
        return {name.replace("_", "-") for text in texts for name in re.findall(pattern, text, re.MULTILINE)}

    known = in_files(r"^--([\w-]+)=", "conf/*.conf")
    known |= in_files(r'"--([\w-]+)"', "src/tickerasr/cli/*.py", "steps/*.py", "utils/*.py", "benchmarks/*.py")
    known |= in_files(r"^(\w+)=\S* +# ", "egs/*/*.sh", "utils/recipe.sh") | {"recipe", "help", "all"}
    spans = [
        span for page in PAGES for span in re.findall("`(.*?)`", prose(page)) if not span.startswith(("wsl ", "hf "))
    ]
    named = {name for span in spans for name in re.findall(r"(?<!\S)--([\w-]+)", span)}
    assert len(named) > 50
    assert named - known == set()


def test_the_changelog_opens_with_this_version():
    assert re.findall("^## (.*)", CHANGELOG.read_text(), re.MULTILINE)[0] == tickerasr.__version__
