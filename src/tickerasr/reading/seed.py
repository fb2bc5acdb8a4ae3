"""Training a language's seed reader from rendered text: glyph HMMs, a character LM and their graph."""

import itertools
import random
import shutil
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tickerasr.engine.compute import Compute
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.formats import archive, topology
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.lang import Lang
from tickerasr.formats.lexicon import SILENCE, UNKNOWN, Dictionary, Pronunciation
from tickerasr.hmm.frontend import Frontend
from tickerasr.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.hmm.schedule import Projection
from tickerasr.hmm.system import System
from tickerasr.hmm.train import train
from tickerasr.jobs.runner import Jobs
from tickerasr.jobs.step import Step
from tickerasr.lm.estimate import Corpus, estimate
from tickerasr.lm.grammar import write_grammar
from tickerasr.lm.mix import interpolate
from tickerasr.lm.model import MAX_ORDER, NgramModel
from tickerasr.lm.prune import prune
from tickerasr.progress import say
from tickerasr.reading.alphabet import PICTURE, alphabet, character, glyph, token
from tickerasr.reading.glyph_model import describe
from tickerasr.reading.network import train_network
from tickerasr.reading.sample_text import made_up_lines
from tickerasr.reading.typeset import Line, worn_lines
from tickerasr.settings import setting
from tickerasr.text.language import Language
from tickerasr.ticker.fonts import Face, training_faces, user_faces

REVISION = 2  # raise it when a change here should replace the seeds that users have
PIXELS = Frontend(normalise=False, deltas=False)
_LINE_LENGTH = 44  # characters
# Neighbours that fonts set so close that one is easily lost. Random lines would hardly ever hold them.
_HARD = (
    '."', ',"', '".', "'.", ".”", ",”", "...", "A'", "A'", "L'", "'A", "У.", "Y.", "T,", "P.", "7,", "r.", "y,",
    "rn", "l.", "a j", "f t", "A T", "Y A", "N 1", "T V", ". V", ", V", ". T", "11",
)  # fmt: skip
_USER_TEXT = 2_000_000  # characters; more would only slow the build
_USER_FONT_SHARE = 0.35


@dataclass(frozen=True)
class GlyphOptions(Projection):
    conf = "glyphs"
    without_fonts: tuple[str, ...] = ()
    lines_per_face: int = setting(36, 4)
    states_per_column: float = setting(0.85, 0.1, 2)
    lm_order: int = setting(5, 1, MAX_ORDER)
    lm_ngrams: int = setting(100000, 1)
    lm_lines: int = setting(16000, 10)
    network_context: int = setting(10, 0, 30)
    network_sizes: tuple[int, ...] = setting((320, 256, 48), 1)
    network_samples: int = setting(1500000, 1)
    hmm_line_stride: int = setting(3, 1)
    splice: int = setting(0, 0, 20)
    dim: int = setting(40, 1)
    mllt_iters: tuple[int, ...] = ()
    num_iters: int = setting(8, 1)
    max_iter_inc: int = setting(5, 1)
    realign_iters: tuple[int, ...] = ()
    num_gaussians: int = setting(4500, 1)
    perturbation: float = 0.3
    min_variance: float = setting(0.4, 1e-9)


@dataclass(frozen=True)
class KnownWidths:
    """A first segmentation from the typesetter's own boundaries."""

    lang: Lang
    widths: Mapping[str, np.ndarray]

    def __call__(self, utterance: Utterance, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        glyphs = [self.lang.pronunciations[word][0][0] for word in self.lang.encode(utterance.words)]
        return np.array(glyphs), self.widths[utterance.id]


def ensure_seed(
    language: Language, options: GlyphOptions, fonts: Sequence[Path], texts: Sequence[Path], out: Path, compute: Compute
) -> None:
    """Train a reader into `out`, unless the one there was made from the same things."""
    step = Step(out, [language.path, *fonts, *texts], [REVISION, options, compute.choice.name, len(fonts)])
    if not step.is_current(quietly=True):
        say(f"Training glyph models for {language.name} into {out}. This takes about a minute, once.")
        with step.building() as draft:
            train_seed(language, options, fonts, texts, draft, compute)


def train_seed(
    language: Language,
    options: GlyphOptions,
    fonts: Sequence[Path],
    texts: Sequence[Path],
    folder: Path,
    compute: Compute,
) -> None:
    """Write a reader for `language` into `folder`. The user's `fonts` and `texts` join the built-in ones."""
    own_lines = _read_user_text(texts, language)
    characters, scratch = alphabet(language, own_lines), folder / "training"
    faces = training_faces(options.without_fonts)
    given = [face for path in fonts for face in user_faces(path)]
    faces += given * max(round(_USER_FONT_SHARE * len(faces) / max(len(given), 1)), 1)
    faces = [face for face in faces if np.mean([face.has(letter) for letter in language.letters]) > 0.9]
    if not faces:
        raise TickerAsrError(f"No font has the letters of {language.name}. Name one with --font.")
    count = min(compute.jobs.nj, len(faces))
    numbered = list(enumerate(faces))
    work = [
        (numbered[at::count], language, characters, options, scratch / f"lines.{at + 1}.ark") for at in range(count)
    ]
    rendered = [line for part in compute.jobs.run(_render, work, folder / "log" / "render") for line in part]
    data = DataDir(sorted((utterance for utterance, _ in rendered), key=lambda utterance: utterance.id))
    widths = {utterance.id: each for utterance, each in rendered}
    sizes = {
        name: max(round(options.states_per_column * width), 2) for name, width in mean_widths(data, widths).items()
    }
    lang = glyph_lang(characters, {name: topology.with_skips(size) for name, size in sizes.items()}, folder)
    segmenter = KnownWidths(lang, widths)
    data = _bottleneck_features(data, segmenter, options, folder, scratch, compute.jobs)
    system = train(data, lang, options, scratch, compute, segmenter, PIXELS)
    system.write(folder)
    lines = list(itertools.islice(made_up_lines(language), options.lm_lines))
    make_glyph_graph(system, lang, character_lm(lines, own_lines, language, lang, options), folder, compute)
    shutil.copytree(scratch / "log", folder / "log", dirs_exist_ok=True)
    shutil.rmtree(scratch)
    describe(folder, language.code)


def _bottleneck_features(
    data: DataDir, segmenter: KnownWidths, options: GlyphOptions, folder: Path, scratch: Path, jobs: Jobs
) -> DataDir:
    """Train the network into `folder`, and return some of the lines as it describes them."""
    lang, lines = segmenter.lang, [archive.load_matrix(str(line.features)).astype(np.uint8) for line in data]
    # The network tells apart places two states wide, which is as fine as glyph boundaries are certain.
    parts = np.array([(len(lang.topology.hmms.get(phone, ())) + 1) // 2 for phone in range(len(lang.phones))])
    labels = []
    for utterance, frames in zip(data, lines, strict=True):
        phones, widths = segmenter(utterance, frames)
        glyphs, within = (
            np.repeat(phones, widths),
            np.arange(len(frames)) - np.repeat(np.cumsum(widths) - widths, widths),
        )
        labels.append(
            (np.cumsum(parts) - parts)[glyphs]
            + ((within + 0.5) / np.repeat(widths, widths) * parts[glyphs]).astype(int)
        )
    work = lines, labels, options.network_context, options.network_sizes, options.network_samples
    network = jobs.whole().run(train_network, [work], folder / "log" / "network", "training features")[0]
    jobs.release()
    network.write(folder / "network.ark")
    chosen = range(0, len(data), options.hmm_line_stride)
    path = scratch.absolute() / "bottleneck.ark"
    offsets = archive.write_matrices(path, ((data.utterances[at].id, network(lines[at])) for at in chosen))
    return DataDir([replace(u, features=f"{path}:{offsets[u.id]}") for u in data if u.id in offsets])


def mean_widths(data: DataDir, widths: Mapping[str, np.ndarray]) -> dict[str, float]:
    seen = defaultdict(list)
    for utterance in data:
        for word, width in zip(utterance.words, widths[utterance.id].tolist(), strict=True):
            seen[glyph(character(word))].append(width)
    return {name: float(np.mean(each)) for name, each in seen.items()}


def glyph_lang(characters: str, hmms: Mapping[str, topology.Hmm], folder: Path, gap_chance: float = 0.0) -> Lang:
    """A lang in which each character is a word of one glyph. Its optional silence is extra space between letters."""
    lexicon = {token(c): [Pronunciation((glyph(c),))] for c in characters if glyph(c) in hmms}
    lexicon[UNKNOWN] = lexicon.get(PICTURE) or [Pronunciation((glyph(" "),))]
    dictionary = Dictionary(lexicon, [[name] for name in sorted(hmms)], [[SILENCE]])
    options = LangOptions(silence_probability=gap_chance)
    prepare_lang(dictionary, options, folder, {**hmms, SILENCE: topology.left_to_right(1)})
    return Lang(folder)


def character_lm(
    lines: Sequence[str], own_lines: Sequence[str], language: Language, lang: Lang, options: GlyphOptions
) -> NgramModel:
    """A model of `lines` and the user's `own_lines` in equal parts, each both as written and in capitals."""
    vocabulary = lang.words[1 : lang.word_ids["#0"]]

    def model(part: Sequence[str]) -> NgramModel:
        both = itertools.chain(part, map(language.upper, part[::2] if len(part) > 5000 else part))
        return estimate(Corpus.of([token(c) for c in f" {line} "] for line in both), options.lm_order, vocabulary)

    models = [model(part) for part in (lines, own_lines) if part]
    return prune(interpolate(models, [1, 1]) if len(models) > 1 else models[0], max_ngrams=options.lm_ngrams)


def make_glyph_graph(system: System, lang: Lang, lm: NgramModel, folder: Path, compute: Compute) -> None:
    write_grammar(lm, lang.word_ids, folder / "G.fst")
    compute.engine.make_graph(system.transitions, system.tree, lang, folder / "G.fst", folder / "HCLG.fst")


def _read_user_text(paths: Iterable[Path], language: Language) -> list[str]:
    lines, size = [], 0
    for path in paths:
        for line in read_lines(path, language.legacy):
            if line.strip():
                lines.append(" ".join(line.replace("…", "...").split()))
                if (size := size + len(line)) > _USER_TEXT:
                    return lines
    return lines


def _render(
    faces: list[tuple[int, Face]], language: Language, characters: str, options: GlyphOptions, path: Path
) -> list[tuple[Utterance, np.ndarray]]:
    """Render some faces into an archive. Half the lines are random characters, so that rare ones are seen too."""
    pool = [line[:_LINE_LENGTH].strip() for line in itertools.islice(made_up_lines(language, seed=1), 3000)]
    lines: dict[str, Line] = {}
    for number, face in faces:
        rng, usable = random.Random(number), [c for c in characters if c == PICTURE or face.has(c)]
        for capitals, share in ((False, 0.6), (True, 0.4)):
            count = max(round(options.lines_per_face * share / 2), 1)
            words = [language.upper(line) if capitals else line for line in rng.sample(pool, count)]
            words = [" ".join("".join(c for c in line if c in usable).split()) for line in words]
            choices = [c for c in usable if c != " " and not (capitals and c.islower())]
            choices += [c for c in choices if c in "0123456789.,"] + [
                each for each in _HARD if set(each) <= {*choices, " "}
            ]
            others = [
                " ".join("".join(rng.choices(choices, k=rng.randint(1, 8))) for _ in range(8)) for _ in range(count)
            ]
            for line in worn_lines(face, list(filter(None, words)), others, capitals, 2 * number + capitals):
                lines[f"face{number:03d}-{len(lines):05d}"] = line
    offsets = archive.write_matrices(path, ((key, line.frames) for key, line in lines.items()))
    return [
        (line_utterance(key, line, f"{path.absolute()}:{offsets[key]}"), line.widths) for key, line in lines.items()
    ]


def line_utterance(key: str, line: Line, location: str) -> Utterance:
    text = " ".join(map(token, line.text))
    return Utterance(key, key.partition("-")[0], key, text=text, features=location, num_frames=len(line.frames))
