"""Decoding a data directory into lat.N.gz files, and rescoring those."""

import itertools
import shutil
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tickerasr.files import read_lines, write_json, write_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice, read_lattices, write_lattices
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.lattice.paths import Weights, best_path, words_of
from tickerasr.languages.lm.rescore import read_rescorer
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import AcousticModel, model_files, read_model
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

RELATIVE_COSTS = "relative_costs"  # marks lattices whose acoustic costs count from each step's best score


def lattice_paths(folder: Path) -> list[Path]:
    return [folder / f"lat.{number}.gz" for number in range(1, int(next(read_lines(folder / "num_jobs"))) + 1)]


def lattices_in(folder: Path) -> Iterator[tuple[str, Lattice]]:
    return (item for path in lattice_paths(folder) for item in read_lattices(path))


def search_for(model: Path) -> DecodeOptions:
    """The settings that suit this kind of model."""
    return read_model(model).search(DecodeOptions.load())


def usual_weights_for(decoded: Path) -> Weights | None:
    """Any that suit the model in the directory above, whatever the language is."""
    folder = decoded.absolute().parent
    if not (folder / "final.mdl").exists():
        return None
    model = read_model(folder)
    return model.usual_weights(model.search(DecodeOptions.load()))


def decode(graph: Path, data: Path, out: Path, options: DecodeOptions, compute: Compute) -> None:
    """As in Kaldi, the model is the one in the directory above `out`."""
    model = out.absolute().parent
    step = Step(out, [graph, data, *model_files(model)], [options, compute.choice.name], method="decode")
    if step.is_current():
        return
    speech = DataDir.read(data, need=("feats.scp",))
    forms = Forms.of_data(data, MfccOptions.of_data(model))
    with step.building() as draft:
        decode_data(read_model(model), graph, speech, options, draft, compute, forms)
        options.write(draft / "decode.conf")


def decode_data(
    model: AcousticModel,
    graph: Path,
    data: DataDir,
    options: DecodeOptions,
    folder: Path,
    compute: Compute,
    forms: Forms | None = None,
) -> None:
    """Also writes log/timing.json, with the jobs' seconds of decoding, less the loading of the graph."""
    shards = make_shards(data, folder, compute.jobs.nj)
    work = [(shard, model, graph.absolute(), options, forms or Forms(MfccOptions()), compute) for shard in shards]
    seconds = compute.jobs.run(_decode, work, folder / "log" / "decode", "decoding")
    write_lines(folder / RELATIVE_COSTS, [])
    write_json(folder / "log" / "timing.json", {"seconds": sum(seconds), "frames": sum(u.num_frames for u in data)})


def _decode(
    shard: Shard, model: AcousticModel, graph: Path, options: DecodeOptions, forms: Forms, compute: Compute
) -> float:
    compute.engine.load_graph(graph / "HCLG.fst")
    started = time.perf_counter()
    found = map(model.decoder(graph, options, compute.engine), forms.speakers(shard.data))
    write_lattices(shard.folder / f"lat.{shard.number}.gz", itertools.chain.from_iterable(found))
    return time.perf_counter() - started


def rescore(decoded: Path, lang: Path, rescoring: Path, out: Path, jobs: Jobs) -> None:
    """Trade the scores of the LM in `lang` for those of the larger one in `rescoring`, as transcribing does."""
    lattices = lattice_paths(decoded)
    step = Step(out, [lang, rescoring, *lattices], method="rescore")
    if step.is_current():
        return
    weights = Weights(1 / DecodeOptions.read(decoded / "decode.conf").acoustic_scale)
    with step.building() as draft:
        shared = rescoring.absolute(), Lang(lang).words, weights
        work = [(path.absolute(), draft / path.name, *shared) for path in lattices]
        jobs.run(_rescore, work, draft / "log" / "rescore")
        for name in ("num_jobs", "decode.conf", RELATIVE_COSTS):
            if (decoded / name).exists():
                shutil.copyfile(decoded / name, draft / name)


def _rescore(source: Path, target: Path, rescoring: Path, symbols: Sequence[str], weights: Weights) -> None:
    rescorer = read_rescorer(rescoring, symbols, weights)
    write_lattices(target, ((key, rescorer(lattice)) for key, lattice in read_lattices(source)))


def hypotheses_in(folder: Path, lang: Lang, weights: Weights) -> dict[str, list[str]]:
    """The best words of each lattice in a decode directory."""
    paths = {key: best_path(lattice, weights) for key, lattice in lattices_in(folder)}
    return {key: [lang.words[word] for word in words_of(path)] for key, path in paths.items()}
