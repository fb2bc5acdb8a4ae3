"""A graph directory: HCLG.fst, with the tables that give its labels meaning."""

import shutil
from pathlib import Path

from tickerasr.engine.compute import Compute
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.formats.lang import Lang
from tickerasr.hmm.system import System


def make_graph_dir(system: System, lang: Lang, out: Path, compute: Compute) -> None:
    if not (lang.folder / "G.fst").is_file():
        raise TickerAsrError(f"{lang.folder}: has no G.fst. Make it with utils/prepare_lang.py --lm.")
    compute.engine.make_graph(system.transitions, system.tree, lang, lang.folder / "G.fst", out / "HCLG.fst")
    for name in ("words.txt", "phones.txt"):
        shutil.copyfile(lang.folder / name, out / name)
    shutil.copytree(lang.folder / "phones", out / "phones")
    write_lines(out / "num_pdfs", [str(system.gmms.num_pdfs)])
