#!/usr/bin/env python3
"""Training a trigram beside IRSTLM (Debian's irstlm), and optionally composing a graph of its 100,000 commonest words.

Every 100th sentence is held out. Both tools get the same normalised text, and KenLM measures both perplexities.

example: benchmarks/language_models.py --lang sr --model work/broadcast/exp/tri eltec_srp.txt.xz
"""

import tempfile
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.model import SPECIAL
from tickerasr.languages.lm.query import open_kenlm
from tickerasr.languages.normalise import normaliser
from tickerasr.runs.report.tables import table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text")
    parser.language()
    parser.add_argument("--model", type=Path, help="a triphone model in the language's letters, for the graph")
    args = parser.parse_args()
    lines = list(map(" ".join, normaliser(language_of(args)).sentences([args.text])))
    held = lines[::100]
    kept = [line for at, line in enumerate(lines) if at % 100]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        train = ("tickerasr", "train-lm", "--lang", args.lang)
        write_lines(folder / "ours.txt", kept)
        write_lines(folder / "irstlm.txt", (f"<s> {line} </s>" for line in kept))
        peer = "irstlm", "tlm", f"-tr={name}/irstlm.txt", "-n=3", "-lm=msb", "-ps=no", f"-o={name}/irstlm.arpa"
        runs = {"irstlm": measure(*peer), "ours": measure(*train, folder / "ours.txt", "--out", folder / "ours.arpa")}
        rows: list[list[object]] = []
        for tool, done in runs.items():
            lm = open_kenlm(folder / f"{tool}.arpa")
            known = [score for line in held for score, _, unknown in lm.full_scores(line) if not unknown]
            ratio = done.seconds / runs["irstlm"].seconds
            rows.append([tool, done.seconds, ratio, done.gigabytes, 10 ** (-sum(known) / len(known))])
        raw = measure(*train, args.text, "--out", folder / "ours.arpa")
        rows.append(["ours, from the raw text", raw.seconds, raw.seconds / runs["irstlm"].seconds, raw.gigabytes, None])
        print(f"{raw.output}\n{table(['', 'seconds', 'against IRSTLM', 'peak GB', 'perplexity'], rows)}", flush=True)
        if args.model:
            _graph(folder, args.lang, args.model)


def _graph(folder: Path, lang: str, model: Path) -> None:
    lm = folder / "graph.arpa"
    sizes = ("--vocab-size", 100_000, "--max-ngrams", 600_000)
    print(measure("tickerasr", "train-lm", "--lang", lang, *sizes, folder / "ours.txt", "--out", lm).output)
    write_lines(folder / "words", read_arpa(lm).words[len(SPECIAL) :])
    measure("prepare_dict.py", "--lang", lang, "--words", folder / "words", folder / "dict")
    steps = {
        "L and G": measure("prepare_lang.py", "--lm", lm, folder / "dict", folder / "lang"),
        "HCLG": measure("mkgraph.py", folder / "lang", model, folder / "graph"),
    }
    print(table(["", "seconds", "peak GB"], [[name, done.seconds, done.gigabytes] for name, done in steps.items()]))
    print(f"\nHCLG.fst has {(folder / 'graph' / 'HCLG.fst').stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    run(main)
