"""Decoding with the paper's models, over its grid of duration and grammar multipliers (appendix B)."""

import itertools
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.files import read_json
from tickerasr.kaldi.engine.client import Search
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Arc, Lattice
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.lattice.paths import Weights, sweep
from tickerasr.kaldi.lattice.wer import GAP, confusions, error_rates
from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.studies.sliding_text.clips import SvtrOptions
from tickerasr.studies.sliding_text.images import PARAGRAPH

Multipliers = tuple[float, float]  # duration, grammar


def decode_grid(
    system: System, lang: Lang, graph: Path, options: SvtrOptions, compute: Compute, data: DataDir, log: Path
) -> dict[Multipliers, dict[str, list[str]]]:
    """Each image's tokens under each pair of multipliers. One search in the middle of the grid serves them all."""
    shards = make_shards(data, log, compute.jobs.nj)
    work = [(shard, system, lang, graph.absolute(), options, compute) for shard in shards]
    parts = compute.jobs.run(_decode, work, log / "decode")
    return {
        pair: {key: found[pair] for part in parts for key, found in part.items()}
        for pair in itertools.product(options.multipliers, options.multipliers)
    }


def words_read(images: dict[str, list[str]]) -> list[str]:
    tokens = (token for key in sorted(images) for token in (*images[key], SPACE))
    return "".join(" " if token in (SPACE, PARAGRAPH) else token for token in tokens).split()


def _decode(
    shard: Shard, system: System, lang: Lang, graph: Path, options: SvtrOptions, compute: Compute
) -> dict[str, dict[Multipliers, list[str]]]:
    grid = options.multipliers
    scorer = Scorer(system.gmms)
    search = Search(16.0, 2000, 1 / float(np.median(grid)), options.lattice_beam)
    in_graph = (-Transitions.untrained(lang.topology, system.tree).log_probs).tolist()
    trained = (-system.transitions.log_probs).tolist()
    results: dict[str, dict[Multipliers, list[str]]] = {}
    for key, features in shard.features(system.frontend).items():
        states = compute.engine.decode(system.transitions, graph, scorer(features), search).states
        # The graph's cost is the LM's and the topology's together. An arc's frames tell the second apart.
        parts = [
            [(a, sum(map(in_graph.__getitem__, a.tids)), sum(map(trained.__getitem__, a.tids))) for a in s]
            for s in states
        ]
        results[key] = {}
        for duration in grid:
            lattice = Lattice([[_with_duration(*part, duration) for part in state] for state in parts])
            for grammar, words in zip(grid, sweep(lattice, [Weights(weight) for weight in grid]), strict=True):
                results[key][duration, grammar] = [lang.words[word] for word in words]
    return results


def _with_duration(arc: Arc, in_graph: float, trained: float, duration: float) -> Arc:
    return arc._replace(graph=arc.graph - in_graph, acoustic=arc.acoustic + duration * trained)


def reading_result(marks: Path, words: Sequence[str]) -> dict[str, Any]:
    """WER and CER against a clip's words, and the confusions: three totals, then substitutions, commonest first."""
    truth = [row[0] for row in read_json(marks)]
    pairs = confusions({"": " ".join(truth)}, {"": " ".join(words)})
    kinds = Counter(
        "insertions" if a == GAP else "deletions" if b == GAP else "substitutions" for a, b in pairs.elements()
    )
    swaps = {f"{a} > {b}": count for (a, b), count in pairs.most_common() if GAP not in (a, b)}
    totals = {kind: kinds[kind] for kind in ("substitutions", "deletions", "insertions")}
    rates = error_rates({"": truth}, {"": words})
    return {"wer": rates["wer"], "cer": rates["cer"], "words": len(truth), "confusions": totals | swaps}
