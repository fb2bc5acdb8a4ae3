"""What the rows and columns of a table of results mean."""

from collections.abc import Iterator, Mapping
from typing import Any

from tickerasr.runs.report.tables import result_rows

_MEANINGS = {
    "mono": "a recogniser with one model for each phone. It is the first and simplest",
    "tri": "a recogniser whose phones depend on their neighbours",
    "lda_mllt": "the same as tri, with features that are learnt from the corpus",
    "sat": "the same as tri, with features that are learnt from the corpus and adapted to each speaker",
    "nnet": "a recogniser with a neural network, and the largest language model",
    "nnet_same_lm": "the network, with the language model of the rows above it",
    "nnet_first_pass": "the network, before the largest language model has corrected it",
    "nnet_self": "the same as nnet, trained also on what that heard in speech with no transcript",
    "reviewed": "model/, on the clips from all of the speech that a listener typed out. It is the truest figure here",
    "ticker": "not a recogniser. Its errors are those of reading the text on screen",
    "durations": "not a recogniser. It is the corpus that pairing stories by their lengths alone would give",
    "verbatim": "not a recogniser. It is the part of the corpus that was said word for word",
    "harvest": "not a recogniser. It is the whole corpus, held against what was really said",
    "WER %": "the words that are wrong, missing or added, for each hundred of the reference. Lower is better",
    "95% interval": "where the WER may lie on other speech of this kind. Rows that overlap may be equally good",
    "CER %": "the same as WER, for letters, with spaces left out. Where words are long, it shows what WER hides",
    "fewer errors %": "than the row that it is set against. If their interval takes in 0, the gain may be chance",
    "terms' WER %": "the same as WER, for the words that are far commoner in these lectures than in the language",
    "OOV %": "the words of the reference that the recogniser doesn't know, and so can't get right",
    "perplexity": "among how many words the language model hesitates, on average",
    "words harvested %": "of those that were both shown and said",
    "in wrong utterances %": "the corpus's words that lie in an utterance whose text differs from its speech",
}


def explained(results: Mapping[str, Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    """The table's terms with their meanings: its rows, and then its columns."""
    header, _ = result_rows(results)
    return ((term, _MEANINGS[term]) for term in (*results, *header) if term in _MEANINGS)
