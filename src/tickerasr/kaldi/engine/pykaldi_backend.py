"""Kaldi through pykaldi. This runs as a script under Python 3.7, in an environment without tickerasr.

Requests and answers hold only built-in types: the two sides have different versions of numpy.
"""

import os
import runpy
import struct
from typing import Any, Dict, List, Optional, Tuple

import numpy as np
from kaldi import base, decoder, fstext, gmm, hmm, tree
from kaldi.base import io
from kaldi.fstext import special, utils
from kaldi.gmm import am
from kaldi.lat import functions
from kaldi.matrix import DoubleVector, Matrix, SubMatrix, Vector

Packed = Tuple[int, int, bytes]  # rows, columns, float32 values
_ALL_FLAGS = 15
_LARGE_GRAPH = 1_000_000  # states, from which the last minimisation is left out


def _read(kind: Any, data: bytes) -> Any:
    value = kind()
    value.read(io.istringstream.from_str(data), True)
    return value


def _written(value: Any) -> bytes:
    stream = io.ostringstream()
    value.write(stream, True)
    return bytes(stream.to_bytes())


def _matrix(packed: Packed) -> Any:
    return Matrix(SubMatrix(np.frombuffer(packed[2], np.float32).reshape(packed[:2])))


def _read_fst(path: str) -> Any:
    with open(path, "rb") as stream:
        const = stream.read(13).endswith(b"const")
    value = (fstext.StdConstFst if const else fstext.StdVectorFst).read(path)
    if value.start() < 0:
        raise ValueError(path + " is empty or damaged")
    return value


class Backend:
    def __init__(self) -> None:
        base.set_abort_on_assert_failure(True)
        self._compiled: Dict[Tuple[int, ...], Any] = {}

    def load_model(self, transitions: bytes, gmms: Optional[bytes]) -> None:
        self._transitions = _read(hmm.TransitionModel, transitions)
        self._gmms: Any = _read(am.AmDiagGmm, gmms) if gmms else None

    def load_lexicon(self, tree_bytes: bytes, path: str, disambig: List[int]) -> None:
        # The compiler keeps references, so what it refers to must outlive it.
        self._kept = (self._transitions, _read(tree.ContextDependency, tree_bytes), _read_fst(path))
        options = decoder.TrainingGraphCompilerOptions(0.0, 0.0)
        self._compiler = decoder.TrainingGraphCompiler(*self._kept, disambig, options)
        self._compiled = {}

    def align(
        self, words: Tuple[int, ...], features: Packed, beams: List[float], scales: Tuple[float, float], keep: bool
    ) -> Optional[List[int]]:
        if words not in self._compiled:
            self._compiled[words] = self._compiler.compile_graph_from_text(list(words))
        graph = fstext.StdVectorFst(self._compiled[words] if keep else self._compiled.pop(words))
        hmm.add_transition_probs(self._transitions, [], 1.0, scales[1], graph)
        frames = _matrix(features)  # the decodable keeps no reference to it
        scores = am.DecodableAmDiagGmmScaled(self._gmms, self._transitions, frames, scales[0])
        for beam in beams:
            options = decoder.FasterDecoderOptions()
            options.beam = beam
            search = decoder.FasterDecoder(graph, options)
            search.decode(scores)
            if search.reached_final():
                return list(utils.get_linear_symbol_sequence(search.get_best_path())[0])
        return None

    def update(self, stats: Dict[str, Any], options: Dict[str, Any]) -> Tuple[bytes, bytes]:
        self._transitions.mle_update(DoubleVector(stats["transitions"]), hmm.MleTransitionUpdateConfig())
        config = gmm.MleDiagGmmOptions()
        config.remove_low_count_gaussians = not options["keep"]
        config.min_variance = options["min_variance"]
        accumulator = am.AccumAmDiagGmm()
        accumulator.read(io.istringstream.from_str(_accumulator_bytes(stats)), True)
        am.mle_am_diag_gmm_update(config, accumulator, _ALL_FLAGS, self._gmms)
        if options["num_gaussians"] > self._gmms.num_gauss():
            occupancies = Vector(stats["pdf_occupancies"])
            self._gmms.split_by_count(occupancies, options["num_gaussians"], 0.0, options["power"], 20.0)
        return _written(self._transitions), _written(self._gmms)

    def make_graph(self, tree_bytes: bytes, paths: List[str], disambig: List[int], self_loop_scale: float) -> None:
        context = _read(tree.ContextDependency, tree_bytes)
        graph = _composed(_read_fst(paths[0]), _read_fst(paths[1]))
        utils.minimize_encoded_std_fst(graph)
        special.push_special(graph)
        graph, labels = special.compose_context(disambig, context.context_width(), context.central_position(), graph)
        h, h_disambig = hmm.get_h_transducer(labels, context, self._transitions, hmm.HTransducerConfig())
        graph = _composed(h, graph)
        utils.remove_some_input_symbols(h_disambig, graph)
        special.remove_eps_local(graph, True)
        if graph.num_states() < _LARGE_GRAPH:
            utils.minimize_encoded_std_fst(graph)
        hmm.add_self_loops(self._transitions, [], self_loop_scale, True, True, graph)
        graph.write(paths[2])

    def load_graph(self, path: str) -> None:
        self._graph = None
        self._graph = _read_fst(path)

    def decode(self, log_likelihoods: Packed, options: Dict[str, Any]) -> Tuple[str, bytes]:
        frames = _matrix(log_likelihoods)
        scores = decoder.DecodableMatrixScaledMapped(self._transitions, frames, options["acoustic_scale"])
        wanted = options["lattice_beam"] > 0
        config = decoder.LatticeFasterDecoderOptions() if wanted else decoder.FasterDecoderOptions()
        config.beam = options["beam"]
        config.max_active = options["max_active"]
        if wanted:
            config.lattice_beam = options["lattice_beam"]
            config.min_active = options["min_active"]
            config.prune_interval = 1000  # frames. Kaldi's 25 saves memory but takes a quarter of the search's time
        search = (decoder.LatticeFasterDecoder if wanted else decoder.FasterDecoder)(self._graph, config)
        search.decode(scores)
        if wanted:
            raw = search.get_raw_lattice().connect()
            lattice = functions.determinize_lattice_phone_pruned(raw, self._transitions, options["lattice_beam"])
        else:
            lattice = utils.convert_lattice_to_compact_lattice(search.get_best_path())
        utils.scale_compact_lattice(utils.acoustic_lattice_scale(1 / options["acoustic_scale"]), lattice)
        return "compact", bytes(lattice.to_bytes())


def _composed(left: Any, right: Any) -> Any:
    """The composition, determinised in the log semiring."""
    # With both sides sorted, OpenFst goes through the state with fewer arcs. pykaldi's table_compose would go through
    # every word of the lexicon at each state of the LM, which takes minutes.
    result = fstext.compose(left.arcsort("olabel"), right.arcsort("ilabel"))
    special.determinize_star_in_log(result)
    return result


def _accumulator_bytes(stats: Dict[str, Any]) -> bytes:
    """Statistics as gmm-acc-stats-ali writes them, which is the only way to hand pykaldi whole arrays."""
    offsets = stats["offsets"]
    dim = stats["dim"]
    parts = [b"<NUMPDFS> " + struct.pack("<bi", 4, len(offsets) - 1)]
    for first, last in zip(offsets, offsets[1:]):
        count = struct.pack("<bi", 4, last - first)
        width = struct.pack("<bi", 4, dim)
        rows = slice(8 * dim * first, 8 * dim * last)
        parts += [b"<GMMACCS> <VECSIZE> ", width, b"<NUMCOMPONENTS> ", count]
        parts += [b"<FLAGS> ", struct.pack("<bH", -2, _ALL_FLAGS)]
        parts += [b"<OCCUPANCY> DV ", count, stats["occupancies"][8 * first : 8 * last]]
        parts += [b"<MEANACCS> DM ", count, width, stats["sums"][rows]]
        parts += [b"<DIAGVARACCS> DM ", count, width, stats["squares"][rows], b"</GMMACCS> "]
    return b"".join(parts)


if __name__ == "__main__":
    _backend = Backend()
    _serve = runpy.run_path(os.path.join(os.path.dirname(__file__), "../../work/jobs/serve.py"))["serve"]
    _serve(lambda request: getattr(_backend, request[0])(*request[1:]))
