"""Kaldi through the k2-fsa wheels. The methods are those of the pykaldi backend."""

import tempfile
from pathlib import Path
from typing import Any

import kaldi_hmm_gmm as khg  # first: the other order can hang

# isort: split
import kaldi_decoder
import kaldifst
import numpy as np
from _kaldi_hmm_gmm import TransitionModelTuple, mle_diag_gmm_update

from tickerasr.kaldi.formats import binary, fst
from tickerasr.kaldi.formats.model import Gmms, Transitions
from tickerasr.work.jobs.serve import serve

_LARGE_GRAPH = 1_000_000  # states, from which the last minimisation is left out
Packed = tuple[int, int, bytes]


def _restored(kind: Any, state: tuple) -> Any:
    """These classes read no Kaldi files, but they can be built from their parts."""
    value = kind.__new__(kind)
    value.__setstate__(state)
    return value


def _tree(data: bytes) -> Any:
    return _restored(khg.ContextDependency, (np.frombuffer(data, np.int8).tolist(),))


def _transition_model(transitions: Transitions) -> Any:
    topology = khg.HmmTopology()
    ids = transitions.ids
    topology.read(transitions.topology.to_text())
    tuples = [TransitionModelTuple(phone, state, pdf, pdf) for phone, state, pdf in transitions.triples.tolist()]
    firsts = ids.arc == 0
    id_to_state = np.cumsum(firsts) - 1
    loops = (ids.state == ids.target) & (ids.phone > 0)
    leaving = np.zeros(len(tuples) + 1)
    leaving[id_to_state[loops]] = np.log1p(-np.exp(transitions.log_probs[loops]))
    state_to_id = [*np.flatnonzero(firsts).tolist(), len(firsts)]
    arrays = id_to_state.tolist(), ids.pdf.tolist(), int(ids.pdf.max()) + 1, transitions.log_probs.tolist()
    return _restored(khg.TransitionModel, (tuples, topology, state_to_id, *arrays, leaving.tolist()))


def _matrix(packed: Packed) -> np.ndarray:
    return np.frombuffer(packed[2], np.float32).reshape(packed[:2])


def _read_fst(path: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        value = kaldifst.StdVectorFst.read(str(fst.as_vector_file(Path(path), Path(folder) / "fst")))
    if value is None or value.start < 0:
        raise ValueError(f"{path} is empty or damaged")
    return value


class Backend:
    def __init__(self) -> None:
        self._compiled: dict[tuple[int, ...], Any] = {}

    def load_model(self, transitions: bytes, gmms: bytes | None) -> None:
        self._parsed = Transitions.parse(binary.Reader(transitions))
        self._transitions = _transition_model(self._parsed)
        if gmms:
            parsed = Gmms.parse(binary.Reader(gmms))
            arrays = [
                a.astype(np.float32) for a in (parsed.weights, 1 / parsed.variances, parsed.means / parsed.variances)
            ]
            state = tuple(array[parsed.rows(pdf)] for pdf in range(parsed.num_pdfs) for array in arrays)
            self._gmms = _restored(khg.AmDiagGmm, state)

    def load_lexicon(self, tree_bytes: bytes, path: str, disambig: list[int]) -> None:
        # The compiler keeps references, so what it refers to must outlive it.
        self._kept = (self._transitions, _tree(tree_bytes), _read_fst(path))
        options = khg.TrainingGraphCompilerOptions(transition_scale=0.0, self_loop_scale=0.0)
        self._compiler = khg.TrainingGraphCompiler(*self._kept, disambig, options)
        self._compiled = {}

    def align(
        self, words: tuple[int, ...], features: Packed, beams: list[float], scales: tuple[float, float], keep: bool
    ) -> list[int] | None:
        if words not in self._compiled:
            self._compiled[words] = self._compiler.compile_graph_from_text(list(words))
        graph = kaldifst.StdVectorFst(self._compiled[words] if keep else self._compiled.pop(words))
        khg.add_transition_probs(self._transitions, [], 1.0, scales[1], graph)
        scores = khg.DecodableAmDiagGmmScaled(self._gmms, self._transitions, _matrix(features), scales[0])
        for beam in beams:
            search = khg.FasterDecoder(graph, khg.FasterDecoderOptions(beam=beam))
            search.decode(scores)
            if search.reached_final():
                return list(kaldifst.get_linear_symbol_sequence(search.get_best_path()[1])[1])
        return None

    def update(self, stats: dict[str, Any], options: dict[str, Any]) -> tuple[bytes, bytes]:
        self._transitions.mle_update(np.array(stats["transitions"]), khg.MleTransitionUpdateConfig())
        config = khg.MleDiagGmmOptions(
            remove_low_count_gaussians=not options["keep"], min_variance=options["min_variance"]
        )
        occupancies = np.frombuffer(stats["occupancies"])
        flags = khg.GmmUpdateFlags.kGmmAll
        sums, squares = (np.frombuffer(stats[name]).reshape(-1, stats["dim"]) for name in ("sums", "squares"))
        for pdf, rows in enumerate(map(slice, stats["offsets"], stats["offsets"][1:])):
            accumulator = khg.AccumDiagGmm(self._gmms.get_pdf(pdf), flags)
            accumulator.occupancy = occupancies[rows]
            accumulator.mean_accumulator = sums[rows]
            accumulator.variance_accumulator = squares[rows]
            mle_diag_gmm_update(config, accumulator, flags, self._gmms.get_pdf(pdf))
        if options["num_gaussians"] > self._gmms.num_gauss:
            counts = np.array(stats["pdf_occupancies"], np.float32)
            self._gmms.split_by_count(counts, options["num_gaussians"], 0.0, options["power"], 20.0)
        state = self._gmms.__getstate__()
        weights, precisions, scaled = (np.concatenate(state[at::3]).astype(np.float64) for at in range(3))
        gmms = Gmms(np.cumsum([0, *map(len, state[::3])]), weights, scaled / precisions, 1 / precisions)
        log_probs = np.array(self._transitions.log_probs, np.float32)
        return Transitions(self._parsed.topology, self._parsed.triples, log_probs).serialised, gmms.serialised

    def make_graph(self, tree_bytes: bytes, paths: list[str], disambig: list[int], self_loop_scale: float) -> None:
        context = _tree(tree_bytes)
        graph = _composed(_read_fst(paths[0]), _read_fst(paths[1]))
        kaldifst.minimize_encoded(graph)
        graph, labels = kaldifst.compose_context(disambig, context.context_width, context.central_position, graph)
        kaldifst.arcsort(graph, "ilabel")
        h, h_disambig = khg.get_h_transducer(labels, context, self._transitions, khg.HTransducerConfig())
        graph = _composed(h, graph)
        # Composing with this one-state transducer removes the disambiguation symbols.
        rows = [f"0 0 {tid} {tid}" for tid in range(1, len(self._parsed.log_probs))]
        eraser = kaldifst.compile("\n".join([*rows, *(f"0 0 0 {symbol}" for symbol in h_disambig), "0"]))
        graph = kaldifst.StdVectorFst(kaldifst.compose(eraser, graph))
        if graph.num_states < _LARGE_GRAPH:
            kaldifst.minimize_encoded(graph)
        if not khg.add_self_loops(self_loop_scale, [], True, self._transitions, graph).write(paths[2]):
            raise OSError(f"{paths[2]} could not be written")

    def load_graph(self, path: str) -> None:
        self._graph = None
        self._graph = _read_fst(path)

    def decode(self, log_likelihoods: Packed, options: dict[str, Any]) -> tuple[str, bytes]:
        scaled = _matrix(log_likelihoods) * np.float32(options["acoustic_scale"])
        scores = kaldi_decoder.DecodableCtc(np.take(scaled, self._parsed.ids.pdf[1:], axis=1))
        if options["lattice_beam"] > 0:
            beam = options["beam"] + options["fixed_beam_margin"]
            config = kaldi_decoder.LatticeSimpleDecoderConfig(beam, options["lattice_beam"], 200)
            search = kaldi_decoder.LatticeSimpleDecoder(self._graph, config)
            search.decode(scores)
            lattice = search.get_raw_lattice()[1]
        else:
            config = kaldi_decoder.FasterDecoderOptions(beam=options["beam"], max_active=options["max_active"])
            search = kaldi_decoder.FasterDecoder(self._graph, config)
            search.decode(scores)
            lattice = search.get_best_path()[1]
        with tempfile.NamedTemporaryFile() as file:
            lattice.write(file.name)
            return "raw", file.read()


def _composed(left: Any, right: Any) -> Any:
    """The composition, determinised in the log semiring."""
    result = kaldifst.StdVectorFst(kaldifst.compose(left, right))
    kaldifst.determinize_star(result, use_log=True)
    return result


if __name__ == "__main__":
    _backend = Backend()
    serve(lambda request: getattr(_backend, request[0])(*request[1:]))
