"""Adapting an LM to one lecture's slides and documents (Martinez-Villaronga 2013, chapter 3)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.pdf import is_pdf, stated_title
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import interpolate
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.subwords import cheapest_split, has_subwords
from tickerasr.languages.normalise import normaliser
from tickerasr.pictures.slides.deck import Slide, read_slides
from tickerasr.pictures.slides.related import read_sentences, related_documents, with_names_apart
from tickerasr.progress import say, warn
from tickerasr.settings import Settings, setting

Sentences = list[list[str]]
_RESTRICTED_COUNT = 4  # the paper's restricted vocabulary has the words seen more than 3 times


@dataclass(frozen=True)
class AdaptOptions(Settings):
    conf = "adapt"
    slides_weight: float = setting(0.15, 0, 0.9)
    documents_weight: float = setting(0.15, 0, 0.9)
    search: str = setting("extended", choices=("exact", "extended"))
    max_documents: int = setting(5, 1)
    vocabulary: str = setting("restricted", choices=("full", "restricted"))
    max_ngrams: int = 150000
    per_slide_weight: float = setting(0.0, 0, 0.9)

    def __post_init__(self) -> None:
        if self.slides_weight + self.documents_weight >= 1:
            raise TickerAsrError("adapt.conf: --slides-weight and --documents-weight must add up to less than 1.")


@dataclass
class Material:
    """What is known of a lecture beforehand."""

    slides: list[Slide] = field(default_factory=list)
    documents: Sentences = field(default_factory=list)


def gather(
    slides: Path | None, documents: Path | None, title: str, base: NgramModel, language: Language, options: AdaptOptions
) -> Material:
    """A source that is there but can't be used gives a warning, and is left out."""
    for path in (slides, documents):
        if path and not path.exists():
            raise TickerAsrError(f"{path}: no such file or folder. Check the path.")
    material = Material()
    if slides:
        try:
            material.slides = read_slides(slides, language, base.words)
        except TickerAsrError as error:
            warn(f"not adapting to the slides. {error}")
    if documents:
        title = title or (title_of(slides, material.slides) if slides and material.slides else "")
        chosen = related_documents(
            documents, title, language, options.max_documents, extended=options.search == "extended"
        )
        if chosen:
            say(f"documents{f' on {title!r}' if title else ''}: {', '.join(path.name for path in chosen)}")
        else:
            warn(f"{documents}: has nothing in {language.name} on {title!r}, so it was not used. Try another --title.")
        material.documents = [sentence for path in chosen for sentence in read_sentences(path, language)]
    return material


def title_of(path: Path, slides: Sequence[Slide]) -> str:
    """A PDF's stated title, less any course and lecture number, if its slides bear that out. Else their first lines."""
    stated = re.split(r"\d\W*:", stated_title(path))[-1].strip() if is_pdf(path) else ""
    shown = " ".join(line for slide in slides for line in slide.lines).lower()
    words = re.findall(r"[^\W\d_]{3,}", stated.lower())
    return stated if sum(word in shown for word in words) > len(words) / 2 else " ".join(slides[0].lines[:3])


def slide_sentences(slides: Sequence[Slide], language: Language) -> Sentences:
    """Each different line once: footers, and bullets that are built up over pages, are not said again and again."""
    lines = dict.fromkeys(line for slide in slides for line in slide.lines)
    spoken = (normaliser(language).words(line) for line in with_names_apart(lines, language))
    return list(filter(None, ([word for word in words if language.pronounce(word)] for words in spoken)))


def component_models(
    base: NgramModel, material: Material, language: Language, options: AdaptOptions
) -> list[NgramModel | None]:
    """The base model, the slides' and the documents', in the base's units. None for a source without words."""
    models: list[NgramModel | None] = [base]
    fewest = _RESTRICTED_COUNT if options.vocabulary == "restricted" else 1
    # The menus and footers of web pages would outweigh what the pages say.
    documents = list(map(list, dict.fromkeys(map(tuple, material.documents))))
    for sentences, least in ((slide_sentences(material.slides, language), 1), (documents, fewest)):
        corpus = Corpus.of(sentences)
        if has_subwords(base.words):
            costs = dict(zip(base.words, (-base.levels[0].log_probs).tolist(), strict=True))
            corpus = corpus.respelled({word: cheapest_split(word, costs.get) or [word] for word in corpus.counts()})
        words = [w for w, n in corpus.counts().items() if w in base.ids or (n >= least and language.pronounce(w))]
        models.append(estimate(corpus, min(max(base.order, 2), 3), words) if words else None)
    return models


def shares(models: Sequence[NgramModel | None], options: AdaptOptions) -> list[float]:
    """A missing model's weight is 0, and the others are scaled up."""
    wanted = 1 - options.slides_weight - options.documents_weight, options.slides_weight, options.documents_weight
    weights = [0.0 if model is None else weight for model, weight in zip(models, wanted, strict=True)]
    return [weight / sum(weights) for weight in weights]


def adapt(models: Sequence[NgramModel | None], options: AdaptOptions) -> NgramModel:
    """The pruned mixture, or the base itself if there is nothing to mix in."""
    present = [
        (model, weight) for model, weight in zip(models, shares(models, options), strict=True) if model and weight
    ]
    if len(present) == 1:
        return present[0][0]
    return prune(interpolate(*zip(*present, strict=True)), max_ngrams=options.max_ngrams or None)
