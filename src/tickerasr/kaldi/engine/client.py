"""What the rest of the library may ask of Kaldi.

Bad ids or sizes crash Kaldi's C++ rather than raise, so they are checked here, and Kaldi runs in a worker process.
"""

import atexit
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.errors import TickerAsrError, WorkerError
from tickerasr.files import replacing
from tickerasr.kaldi.engine.determinize import determinize
from tickerasr.kaldi.engine.install import EngineChoice
from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.model import Gmms, Model, Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.work.jobs.child import Child, ChildFailed

ALIGNMENT_SCALE = 0.1
_KEPT_GRAPH_WORDS = 100_000  # training graphs are kept between passes, up to this much transcript


@dataclass(frozen=True)
class Search:
    beam: float
    max_active: int
    acoustic_scale: float
    lattice_beam: float = 0.0  # 0 asks for the best path alone, which is quicker
    min_active: int = 200  # for lattices
    # Added to the beam for the portable engine's lattices. Kaldi's usual decoder widens its beam below `min_active`
    # states, and narrows it past `max_active`. That one does neither.
    fixed_beam_margin: float = 2.0


@dataclass
class Stats:
    """Sufficient statistics: a count for each transition id, and three moments for each Gaussian."""

    transitions: np.ndarray
    occupancies: np.ndarray
    sums: np.ndarray
    squares: np.ndarray
    log_likelihood: float = 0.0

    def __add__(self, other: "Stats") -> "Stats":
        return Stats(**{name: value + vars(other)[name] for name, value in vars(self).items()})


class Engine:
    def __init__(self, choice: EngineChoice) -> None:
        self.choice = choice
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the worker)
        if choice.name == "pykaldi":
            command = [choice.python, "-I", str(Path(__file__).with_name("pykaldi_backend.py"))]
        else:
            command = [sys.executable, "-P", "-m", "tickerasr.kaldi.engine.portable_backend"]
        self.worker = Child(command, self._log)
        self._loaded: dict[str, Any] = {}
        self._kept: set[tuple[int, ...]] = set()
        self._kept_words = 0

    def close(self) -> None:
        self.worker.close()
        self._log.close()

    def align(
        self, model: Model, tree: Tree, lang: Lang, words: Sequence[int], features: np.ndarray, beams: Sequence[float]
    ) -> np.ndarray | None:
        """A transition id for each frame, or None if no beam finds a path through the words."""
        if features.shape[1] != model.gmms.dim:
            raise TickerAsrError(
                f"The features have {features.shape[1]} dimensions, but the model takes {model.gmms.dim}. "
                "Compute them with the settings that it was trained with."
            )
        if not all(0 < word < lang.word_ids["#0"] for word in words):
            raise ValueError("a transcript holds an id that is not a word's")
        if not len(features) or not words:
            return None
        self._load_model(model.transitions, model.gmms)
        lexicon = lang.folder / "L.fst"
        if self._is_new("lexicon", (_identity(lexicon), tree)):
            with _plain_names(lexicon) as (name,):
                self._call("load_lexicon", _bare(tree), name, lang.ids("disambig"))
            self._kept_words = 0
            self._kept = set()
        transcript = tuple(words)
        if transcript not in self._kept and self._kept_words < _KEPT_GRAPH_WORDS:
            self._kept.add(transcript)
            self._kept_words += len(transcript)
        scales = (ALIGNMENT_SCALE, ALIGNMENT_SCALE)  # acoustic, self-loop
        tids = self._call("align", transcript, _packed(features), list(beams), scales, transcript in self._kept)
        return None if tids is None else np.array(tids, np.int32)

    def update(
        self, model: Model, stats: Stats, num_gaussians: int, power: float, min_variance: float, keep: bool
    ) -> Model:
        """Re-estimate a model and split its Gaussians towards `num_gaussians`. The halves of a split are equal.

        A Gaussian with under 10 frames is removed, or with `keep` left as it was.
        """
        self._load_model(model.transitions, model.gmms)
        del self._loaded["model"]
        arrays = {
            "transitions": stats.transitions.astype(float).tolist(),
            "offsets": model.gmms.offsets.tolist(),
            "dim": model.gmms.dim,
            "pdf_occupancies": np.bincount(model.gmms.owners, stats.occupancies).tolist(),
            **{name: vars(stats)[name].astype("<f8").tobytes() for name in ("occupancies", "sums", "squares")},
        }
        options = {
            "num_gaussians": int(num_gaussians),
            "power": float(power),
            "keep": keep,
            "min_variance": float(min_variance),
        }
        transitions, gmms = self._call("update", arrays, options)
        return Model(Transitions.parse(binary.Reader(transitions)), Gmms.parse(binary.Reader(gmms)))

    def make_graph(
        self, transitions: Transitions, tree: Tree, lang: Lang, grammar: Path, out: Path, self_loop_scale: float = 0.1
    ) -> None:
        """Compose H, C, the lang's L and `grammar`, by the steps of Kaldi's mkgraph.sh.

        A large graph skips the last minimisation, which takes a third of the time to remove a tenth of the states.
        """
        if set(transitions.topology.hmms) != set(lang.topology.hmms):
            raise TickerAsrError(f"{lang.folder}: its phones are not the model's. Use the model's own phone set.")
        self._load_model(transitions)
        with replacing(out) as draft, _plain_names(lang.folder / "L_disambig.fst", grammar, draft) as paths:
            arguments = _bare(tree), paths, lang.ids("disambig"), self_loop_scale
            self._call("make_graph", *arguments, timeout=self.choice.graph_timeout)

    def load_graph(self, graph: Path) -> None:
        if self._is_new("graph", _identity(graph)):
            with _plain_names(graph) as (name,):
                self._call("load_graph", name)

    def decode(self, transitions: Transitions, graph: Path, log_likelihoods: np.ndarray, search: Search) -> Lattice:
        """Search `graph`, given every pdf's score at every frame. The lattice is empty if there are no frames."""
        if log_likelihoods.shape[1] != transitions.ids.pdf.max() + 1:
            raise ValueError("the scores don't have a column for each pdf")
        if not len(log_likelihoods):
            return Lattice([])
        self._load_model(transitions)
        self.load_graph(graph)
        kind, data = self._call("decode", _packed(log_likelihoods), vars(search))
        if kind == "raw":
            return determinize(data, search.lattice_beam, search.acoustic_scale)
        return Lattice.parse(binary.Reader(data))

    def _load_model(self, transitions: Transitions, gmms: Gmms | None = None) -> None:
        if self._is_new("model", (transitions, gmms)):
            self._call("load_model", transitions.serialised, gmms and gmms.serialised)

    def _is_new(self, slot: str, value: Any) -> bool:
        known = self._loaded.get(slot)
        self._loaded[slot] = value
        return bool(known != value)

    def _call(self, *request: Any, timeout: float | None = None) -> Any:
        try:
            return self.worker.ask(request, timeout or self.choice.timeout)
        except ChildFailed as failure:
            self._log.seek(0)
            log = self._log.read().decode(errors="replace").splitlines()[-12:] or ["(nothing)"]
            raise WorkerError(
                f"The {self.choice.name} engine {failure} during {request[0]}. Check its inputs, the free memory, "
                "and the time limits in conf/engine.conf. The end of its log:\n" + "\n".join(log)
            ) from None


_engines: dict[EngineChoice, Engine] = {}


def shared_engine(choice: EngineChoice) -> Engine:
    """This process's worker, which keeps its graphs between calls. It serves one thread at a time."""
    if choice not in _engines or not _engines[choice].worker.alive:
        _engines[choice] = Engine(choice)
    return _engines[choice]


@atexit.register
def _close_all() -> None:
    while _engines:
        _engines.popitem()[1].close()


def _bare(tree: Tree) -> bytes:
    return tree.to_bytes().removeprefix(binary.HEADER)


def _packed(matrix: np.ndarray) -> tuple[int, int, bytes]:
    return matrix.shape[0], matrix.shape[1], np.ascontiguousarray(matrix, np.float32).tobytes()


@contextmanager
def _plain_names(*paths: Path) -> Iterator[list[str]]:
    """The bindings take only names that are UTF-8, so they get links in place of others."""
    names = [str(path.absolute()) for path in paths]
    if all(map(str.isprintable, names)):
        yield names
        return
    with tempfile.TemporaryDirectory() as folder:
        links = [Path(folder, f"{at}.fst") for at in range(len(names))]
        for link, name in zip(links, names, strict=True):
            link.symlink_to(name)
        yield list(map(str, links))


def _identity(path: Path) -> tuple:
    if not path.is_file():
        raise TickerAsrError(f"{path}: is missing. Redo the stage that writes it.")
    status = path.stat()
    return path, status.st_ino, status.st_mtime_ns, status.st_size
