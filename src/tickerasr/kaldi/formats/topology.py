"""HMM topologies: the `topo` file, and its binary form inside a model."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats import binary


class State(NamedTuple):
    pdf_class: int
    arcs: tuple[tuple[int, float], ...]  # (next state, probability)


Hmm = tuple[State, ...]  # the emitting states; state number len(hmm) is the exit


@dataclass(frozen=True)
class Topology:
    hmms: dict[int, Hmm]  # by phone

    def num_pdf_classes(self, phone: int) -> int:
        return max(state.pdf_class for state in self.hmms[phone]) + 1

    def _entries(self) -> dict[Hmm, list[int]]:
        entries: dict[Hmm, list[int]] = {}
        for phone in sorted(self.hmms):
            entries.setdefault(self.hmms[phone], []).append(phone)
        return entries

    def to_text(self) -> str:
        lines = ["<Topology>"]
        for hmm, phones in self._entries().items():
            lines += ["<TopologyEntry>", "<ForPhones>", " ".join(map(str, phones)), "</ForPhones>"]
            for number, state in enumerate(hmm):
                arcs = " ".join(f"<Transition> {target} {chance:.7g}" for target, chance in state.arcs)
                lines.append(f"<State> {number} <PdfClass> {state.pdf_class} {arcs} </State>")
            lines += [f"<State> {len(hmm)} </State>", "</TopologyEntry>"]
        return "\n".join([*lines, "</Topology>"])

    @classmethod
    def read(cls, path: Path) -> Self:
        hmms = {}
        try:
            for entry in " ".join(read_lines(path)).split("<TopologyEntry>")[1:]:
                head, *states = entry.split("<State>")
                hmm = tuple(_state_from_text(text.partition("</State>")[0].split()) for text in states[:-1])
                hmms.update(dict.fromkeys(map(int, head.split()[1:-1]), _checked(hmm)))
            if not hmms:
                raise ValueError("it has no <TopologyEntry>")
        except (ValueError, IndexError) as error:
            raise TickerAsrError(f"{path}: is not an HMM topology ({error}). Prepare the lang again.") from None
        return cls(hmms)

    def to_bytes(self) -> bytes:
        entries = self._entries()
        index = [-1] * (max(self.hmms) + 1)
        body = b""
        for number, (hmm, phones) in enumerate(entries.items()):
            for phone in phones:
                index[phone] = number
            body += binary.integer(len(hmm) + 1)
            for state in (*hmm, State(-1, ())):
                body += binary.integer(state.pdf_class, len(state.arcs))
                body += b"".join(binary.integer(target) + binary.real(chance) for target, chance in state.arcs)
        head = binary.integers(sorted(self.hmms)) + binary.integers(index) + binary.integer(len(entries))
        return binary.token("<Topology>") + head + body + binary.token("</Topology>")

    @classmethod
    def parse(cls, reader: binary.Reader) -> Self:
        reader.expect("<Topology>")
        phones = reader.integers()
        index = reader.integers()
        count = reader.integer()
        if count < 0:
            raise ValueError("it is a chain model, not a GMM-HMM")
        entries = []
        for _ in range(count):
            states = [
                State(reader.integer(), tuple((reader.integer(), reader.real()) for _ in range(reader.integer())))
                for _ in range(reader.integer())
            ]
            entries.append(_checked(tuple(states[:-1])))
        reader.expect("</Topology>")
        return cls({phone: entries[index[phone]] for phone in phones})


def _state_from_text(fields: list[str]) -> State:
    if fields[1] != "<PdfClass>":
        raise ValueError(f"state {fields[0]} has no <PdfClass>")
    return State(int(fields[2]), tuple((int(fields[at]), float(fields[at + 1])) for at in range(4, len(fields), 3)))


def _checked(hmm: Hmm) -> Hmm:
    if not hmm or any(state.pdf_class < 0 or not state.arcs for state in hmm):
        raise ValueError("a state emits nothing or leads nowhere")
    if any(not 0 <= target <= len(hmm) for state in hmm for target, _ in state.arcs):
        raise ValueError("a transition leaves its HMM")
    return hmm


def left_to_right(num_states: int) -> Hmm:
    return tuple(State(at, ((at, 0.75), (at + 1, 0.25))) for at in range(num_states))


def doubled(num_states: int) -> Hmm:
    """Each state twice over with one pdf, which doubles a phone's least duration (Scheytt 1997)."""
    return tuple(State(at // 2, ((at, 0.5), (at + 1, 0.5))) for at in range(2 * num_states))


def silence(num_states: int = 5) -> Hmm:
    """Kaldi's silence model: fixed first and last states, with the ones between fully connected."""
    last = num_states - 1
    share = 1 / (num_states - 1)
    first = State(0, tuple((target, share) for target in range(last)))
    middle = (State(at, tuple((target, share) for target in range(1, num_states))) for at in range(1, last))
    return (first, *middle, State(last, ((last, 0.75), (num_states, 0.25))))
