"""The error rates that every row of results has."""

from tickerasr.kaldi.lattice.wer import Transcripts, as_characters, total_errors

RATES = ("wer", "cer")


def error_rates(references: Transcripts, hypotheses: Transcripts) -> dict[str, float]:
    """Both rates in percent, and the counts of word errors. Spaces are not counted as characters."""
    words = total_errors(references, hypotheses)
    characters = total_errors(as_characters(references), as_characters(hypotheses))
    return {"wer": round(words.rate, 2), "cer": round(characters.rate, 2), **vars(words)}
