"""Training a seed reader of Gaussians on the spot, from rendered text. It serves where no packaged network does."""

import itertools
import random
import shutil
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats import archive, topology
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.train import train
from tickerasr.languages.language import Language
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.pictures.glyphs.alphabet import PICTURE, alphabet, character, glyph, token
from tickerasr.pictures.glyphs.sample_text import made_up_lines
from tickerasr.pictures.reading.bottleneck import train_network
from tickerasr.pictures.reading.glyph_model import GaussianModel, describe
from tickerasr.pictures.reading.graph import character_lm, glyph_lang
from tickerasr.pictures.reading.options import GlyphOptions, SeedRequest
from tickerasr.pictures.reading.typeset import TypesetLine, worn_lines
from tickerasr.pictures.ticker.fonts import Face, training_faces, user_faces
from tickerasr.work.jobs.runner import Jobs

PIXELS = Frontend(normalise=False, deltas=False)
_LINE_LENGTH = 44  # characters
# Neighbours that fonts set so close that one is easily lost. Random lines would hardly ever hold them.
_HARD = (
    '."', ',"', '".', "'.", ".”", ",”", "...", "A'", "A'", "L'", "'A", "У.", "Y.", "T,", "P.", "7,", "r.", "y,",
    "rn", "l.", "a j", "f t", "A T", "Y A", "N 1", "T V", ". V", ", V", ". T", "11",
)  # fmt: skip
_USER_FONT_SHARE = 0.35


@dataclass(frozen=True)
class KnownWidths:
    """A first segmentation from the typesetter's own boundaries."""

    lang: Lang
    widths: Mapping[str, np.ndarray]

    def __call__(self, utterance: Utterance, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        glyphs = [self.lang.pronunciations[word][0][0] for word in self.lang.encode(utterance.words)]
        return np.array(glyphs), self.widths[utterance.id]


def train_gaussian_seed(request: SeedRequest, own_lines: Sequence[str], folder: Path) -> None:
    """Write a reader into `folder`. The user's fonts and `own_lines` join the built-in ones."""
    language, options, compute = request.language, request.options, request.compute
    characters = alphabet(language, own_lines)
    scratch = folder / "training"
    faces = training_faces(options.without_fonts)
    given = [face for path in request.fonts for face in user_faces(path)]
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
    hmms = {name: topology.with_skips(size) for name, size in sizes.items()}
    lang = glyph_lang({each: glyph(each) for each in characters}, hmms, folder)
    segmenter = KnownWidths(lang, widths)
    data = _bottleneck_features(data, segmenter, options, folder, scratch, compute.jobs)
    system = train(data, lang, options, scratch, compute, segmenter, PIXELS)
    system.write(folder)
    lines = list(itertools.islice(made_up_lines(language), options.lm_lines))
    write_grammar(character_lm(lines, own_lines, language, lang, options), lang.word_ids, folder / "G.fst")
    compute.engine.make_graph(system.transitions, system.tree, lang, folder / "G.fst", folder / "HCLG.fst")
    shutil.copytree(scratch / "log", folder / "log", dirs_exist_ok=True)
    shutil.rmtree(scratch)
    describe(folder, GaussianModel.FORMAT, language.code)


def _bottleneck_features(
    data: DataDir, segmenter: KnownWidths, options: GlyphOptions, folder: Path, scratch: Path, jobs: Jobs
) -> DataDir:
    """Train the network into `folder`, and return some of the lines as it describes them."""
    lang = segmenter.lang
    lines = [archive.load_matrix(str(line.features)).astype(np.uint8) for line in data]
    # The network tells apart places two states wide, which is as fine as glyph boundaries are certain.
    parts = np.array([(len(lang.topology.hmms.get(phone, ())) + 1) // 2 for phone in range(len(lang.phones))])
    labels = []
    for utterance, frames in zip(data, lines, strict=True):
        phones, widths = segmenter(utterance, frames)
        glyphs = np.repeat(phones, widths)
        within = np.arange(len(frames)) - np.repeat(np.cumsum(widths) - widths, widths)
        shares = (within + 0.5) / np.repeat(widths, widths)
        labels.append((np.cumsum(parts) - parts)[glyphs] + (shares * parts[glyphs]).astype(int))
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


def _render(
    faces: list[tuple[int, Face]], language: Language, characters: str, options: GlyphOptions, path: Path
) -> list[tuple[Utterance, np.ndarray]]:
    """Render some faces into an archive. Half the lines are random characters, so that rare ones are seen too."""
    pool = [line[:_LINE_LENGTH].strip() for line in itertools.islice(made_up_lines(language, random_seed=1), 3000)]
    lines: dict[str, TypesetLine] = {}
    for number, face in faces:
        rng = random.Random(number)
        usable = [c for c in characters if c == PICTURE or face.has(c)]
        for capitals, share in ((False, 0.6), (True, 0.4)):
            count = max(round(options.lines_per_face * share / 2), 1)
            words = [language.upper(line) if capitals else line for line in rng.sample(pool, count)]
            words = [" ".join("".join(c for c in line if c in usable).split()) for line in words]
            choices = [c for c in usable if c != " " and not (capitals and c.islower())]
            choices += [c for c in choices if c in "0123456789.,"]
            choices += [each for each in _HARD if set(each) <= {*choices, " "}]
            others = [
                " ".join("".join(rng.choices(choices, k=rng.randint(1, 8))) for _ in range(8)) for _ in range(count)
            ]
            for line in worn_lines(face, list(filter(None, words)), others, capitals, 2 * number + capitals):
                lines[f"face{number:03d}-{len(lines):05d}"] = line
    offsets = archive.write_matrices(path, ((key, line.frames) for key, line in lines.items()))
    return [(_utterance(key, line, f"{path.absolute()}:{offsets[key]}"), line.widths) for key, line in lines.items()]


def _utterance(key: str, line: TypesetLine, location: str) -> Utterance:
    text = " ".join(map(token, line.text))
    return Utterance(key, key.partition("-")[0], key, text=text, features=location, num_frames=len(line.frames))
