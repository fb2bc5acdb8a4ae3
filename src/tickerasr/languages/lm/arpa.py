"""ARPA files, plain or compressed."""

import math
import re
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, tidy, writing
from tickerasr.languages.lm.model import LOG_ZERO, SPECIAL, UNK, NgramModel

_COUNT = re.compile(r"ngram\s+(\d+)\s*=\s*(\d+)")
_FIELD = re.compile(r"[^ \t]+")
_IRSTLM_MARKS = ("iARPA", "qARPA")
_BLOCK = 100_000


def write_arpa(model: NgramModel, path: Path) -> None:
    # KenLM refuses a model with no bigram section, though it accepts an empty one.
    sizes = [*model.sizes, 0] if model.order == 1 else model.sizes
    words = np.array(model.words, object)
    with writing(path) as stream:
        stream.write(("\\data\\\n" + "".join(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))).encode())
        for n, size in enumerate(sizes, 1):
            stream.write(f"\n\\{n}-grams:\n".encode())
            grams = model.grams(n) if size else np.zeros((0, n), int)
            for start in range(0, size, _BLOCK):
                level = model.levels[n - 1]
                rows = slice(start, start + _BLOCK)
                texts = map(" ".join, zip(*words[grams[rows].T].tolist(), strict=True))
                columns = np.minimum(level.log_probs[rows], 0).tolist(), texts, level.backoffs[rows].tolist()
                lines = [
                    f"{p:.6f}\t{gram}\t{b:.6f}\n" if b else f"{p:.6f}\t{gram}\n"
                    for p, gram, b in zip(*columns, strict=True)
                ]
                stream.write("".join(lines).encode())
        stream.write(b"\n\\end\\\n")


def read_arpa(path: Path, fold: Callable[[str], str] = str) -> NgramModel:
    """Read a model. `fold` puts its words into the form that transcripts use; words that become one are merged."""
    lines = _lines(path)
    sizes, number, line = _read_header(path, lines)
    ids = {word: at for at, word in enumerate(SPECIAL)}
    spellings = ids | {"<UNK>": UNK}
    sections = []
    for n, size in enumerate(sizes, 1):
        if line != f"\\{n}-grams:":
            raise _malformed(path, number, f"expected \\{n}-grams:")
        grams = array("i")
        numbers = array("d")
        line = ""
        for number, row in lines:
            if row.startswith("\\"):
                line = row
                break
            fields = row.split()
            try:
                if not n < len(fields) <= n + 2:
                    raise ValueError
                log_prob = float(fields[0])
                backoff = float(fields[n + 1]) if len(fields) > n + 1 else 0.0
                if not (log_prob <= 1e-4 and backoff < math.inf):
                    raise ValueError
                if n == 1 and fields[1] not in spellings:
                    spellings[fields[1]] = ids.setdefault(fold(fields[1]), len(ids))
                grams.extend([spellings[word] for word in fields[1 : n + 1]])
            except ValueError:
                raise _malformed(path, number, f"expected a log probability, {n} word(s) and a back-off") from None
            except KeyError as error:
                raise _malformed(path, number, f"the word {error} is not among the 1-grams") from None
            numbers.extend((log_prob, backoff))
        if len(grams) != n * size:
            raise _malformed(path, number, f"found {len(grams) // n} {n}-grams where the header promises {size}")
        sections.append((np.array(grams, np.int32).reshape(-1, n), np.maximum(numbers, LOG_ZERO).reshape(-1, 2)))
    if line != "\\end\\":
        raise _malformed(path, number, "expected \\end\\")
    while len(sections) > 1 and not len(sections[-1][0]):
        sections.pop()
    return _assemble(list(ids), sections)


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """Only spaces and tabs part the fields. Any other space is inside a word, where it becomes an underscore."""
    for number, line in enumerate(read_lines(path, verbatim=True), 1):
        fields = [] if line.isascii() else _FIELD.findall(line)
        if len(fields) > 1:
            line = " ".join(tidy(field).replace(" ", "_") or "_" for field in fields)
        if line.strip():
            yield number, line.strip()


def _read_header(path: Path, lines: Iterator[tuple[int, str]]) -> tuple[list[int], int, str]:
    number = 1
    for number, line in lines:  # noqa: B007
        if line in _IRSTLM_MARKS:
            raise TickerAsrError(
                f"{path}: is IRSTLM's {line}, whose numbers mean something else. "
                "Convert it with `compile-lm --text=yes IN OUT`."
            )
        if line == "\\data\\":
            break
    else:
        raise _malformed(path, number, "there is no \\data\\ line")
    sizes: list[int] = []
    for number, line in lines:
        if sizes and line.startswith("\\"):
            return sizes, number, line
        match = _COUNT.fullmatch(line)
        if not match or int(match[1]) != len(sizes) + 1:
            break
        sizes.append(int(match[2]))
    raise _malformed(path, number, f"expected `ngram {len(sizes) + 1}=COUNT`")


def _assemble(words: list[str], sections: list[tuple[np.ndarray, np.ndarray]]) -> NgramModel:
    model = NgramModel.skeleton(words, [grams for grams, _ in sections[1:]])
    for n, (level, (grams, numbers)) in enumerate(zip(model.levels, sections, strict=True), 1):
        rising = np.argsort(numbers[:, 0], kind="stable")  # so that of two merged n-grams, the likelier stays
        index = model.find(grams[rising])
        level.log_probs[index], level.backoffs[index] = numbers[rising].T
        # Pruned models omit n-grams that longer ones contain. These get what backing off would have given them.
        missing = np.isnan(level.log_probs)
        if missing.any():
            if n == 1:
                level.log_probs[missing] = LOG_ZERO
            else:
                lower = model.levels[n - 2]
                implied = lower.backoffs[model.contexts(n)] + lower.log_probs[model.suffixes(n)]
                level.log_probs[missing] = implied[missing]
    model.levels[-1].backoffs[:] = 0
    return model


def _malformed(path: Path, number: int, problem: str) -> TickerAsrError:
    return TickerAsrError(f"{path}:{number}: malformed ARPA file: {problem}. Correct it, or build the LM again.")
