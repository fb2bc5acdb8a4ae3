"""The encoder's tensors in a checkpoint's files, under whatever names the tools that trained it gave them."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np
import safetensors

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.speech.encoder.checkpoint import ADAPTER, CONFIG, MERGE_IT, Checkpoint

# torch.compile may wrap any module. PEFT and DistributedDataParallel wrap the whole model.
_COMPILED = re.compile(r"(?<![^.])_orig_mod\.")
_WRAPPED = re.compile(r"^(base_model\.model\.|module\.)+")
_OF_AN_ADAPTER = re.compile(r"\.(base_layer|original_module|modules_to_save|lora_\w+|ia3_\w+)(\.|$)")
_UNROUNDED = ("F64", "F32", "F16", "BF16")
_COUNTERS = ("position_ids", "num_batches_tracked")  # whole numbers that are no weights


class Tensors(NamedTuple):
    owner: str  # the checkpoint's name
    places: dict[str, tuple[Any, str]]  # by its name within the encoder: a tensor's open file, and its name there

    def has(self, name: str) -> bool:
        return name in self.places

    def get(self, name: str) -> np.ndarray:
        if name not in self.places:
            raise TickerAsrError(
                f"{self.owner}: can't be the encoder, as no tensor of its weights is the encoder's {name}. "
                f"Check that they belong with its {CONFIG}, and save them with transformers' save_pretrained."
            )
        file, stored = self.places[name]
        return np.asarray(file.get_tensor(stored), np.float32)


@contextmanager
def open_tensors(checkpoint: Checkpoint) -> Iterator[Tensors]:
    places: dict[str, tuple[Any, str]] = {}
    with ExitStack() as stack:
        for path in checkpoint.weights:
            try:
                file = stack.enter_context(safetensors.safe_open(path, "np"))
            except safetensors.SafetensorError as error:
                raise TickerAsrError(f"{path}: is damaged ({error}). Get it again.") from None
            stored = file.keys()
            places |= {_WRAPPED.sub("", _COMPILED.sub("", name)): (file, name) for name in stored}
        prefixes = checkpoint.architecture.prefixes
        prefix = next((each for each in prefixes if any(name.startswith(each) for name in places)), "")
        own = {name.removeprefix(prefix): place for name, place in places.items() if name.startswith(prefix)}
        yield Tensors(checkpoint.name, own)


def check_tensors(checkpoint: Checkpoint) -> None:
    """Refuse weights that would load, and then give other values than their makers get."""
    refusal = f"{checkpoint.name}: can't be the encoder, as"
    with open_tensors(checkpoint) as tensors:
        types = {name: file.get_slice(stored).get_dtype() for name, (file, stored) in tensors.places.items()}
    adapted = next(filter(_OF_AN_ADAPTER.search, types), "")
    if adapted:
        raise TickerAsrError(f"{refusal} its LoRA or other PEFT adapter is not merged ({adapted}). {MERGE_IT}")
    if (checkpoint.folder / ADAPTER).exists():
        raise TickerAsrError(f"{refusal} it has a PEFT adapter beside its weights ({ADAPTER}). {MERGE_IT}")
    rounded = [
        f"{name} is {kind}" for name, kind in types.items() if kind not in _UNROUNDED and not name.endswith(_COUNTERS)
    ]
    if read_json(checkpoint.folder / CONFIG).get("quantization_config"):
        rounded.append(f"its {CONFIG} says so")
    if rounded:
        raise TickerAsrError(
            f"{refusal} its weights are quantised to 8 bits or fewer ({rounded[0]}). Give the model in 16 or 32 bits."
        )
