"""Times for the words and phones of annotations, whose text is taken to be just what is said in them."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.lexicon import Dictionary, Lexicon, is_noise
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import audio_blocks, fill_wav, read_audio
from tickerasr.progress import track
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.graph import compose, make_lang_like, write_choice
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.speech.recognition.speech import RawSpeech
from tickerasr.speech.recognition.transcribe import Changes, Transcriber
from tickerasr.timed.annotations.transcription import Transcribed
from tickerasr.timed.words import Phone, Word
from tickerasr.work.outputs.scratch import scratch_sound

_BEAM = 60.0  # so that the one path that there is gets to its end


class Forced(NamedTuple):
    words: list[list[Word]]  # of each annotation. None, if they don't fit into it
    phones: dict[Word, list[Phone]]
    duration: float


def force(recording: Path, entries: Sequence[Transcribed], bundle: Bundle, lexicon: Lexicon, engine: Engine) -> Forced:
    texts = [normaliser(bundle.language).words(entry.text) for entry in entries]
    vocabulary = {word for text in texts for word in text}
    dictionary = extend_dictionary(Dictionary.read(bundle.folder / "dict"), vocabulary, bundle.language, lexicon)
    rate = bundle.mfcc.sample_frequency
    with tempfile.TemporaryDirectory() as name, scratch_sound() as sound:
        folder = Path(name)
        duration = fill_wav(sound, audio_blocks(recording, rate, bundle.language), rate, recording.stem)
        lang = make_lang_like(bundle.system.transitions.topology, dictionary, folder)

        def search(key: str, scores: np.ndarray, options: Search) -> Lattice:
            write_choice([lang.encode(texts[int(key)])], folder / "G.fst")
            compose(bundle.system, lang, folder, engine)
            relative = scores - scores.max(axis=1, keepdims=True)
            return engine.decode(bundle.system.transitions, folder / "HCLG.fst", relative, replace(options, beam=_BEAM))

        decode = bundle.system.decoder(folder, bundle.decode, engine, search)
        timer = Transcriber(bundle, engine, Changes(folder, rescores=False))
        speakers: dict[str, list[int]] = {}
        for at, entry in enumerate(entries):
            if texts[at] and entry.span.start < duration:
                speakers.setdefault(entry.speaker, []).append(at)
        speech = (
            RawSpeech(((str(at), read_audio(sound, rate, *entries[at].span)) for at in own), bundle.mfcc)
            for own in speakers.values()
        )
        forced = Forced([[] for _ in entries], {}, round(duration, 3))
        for key, lattice in track((each for own in speech for each in decode(own)), recording.name, len(entries)):
            entry, text = entries[int(key)], texts[int(key)]
            said = [word for word in text if word in dictionary.lexicon and not is_noise(word)]
            words = [replace(word, speaker=entry.speaker) for word in timer.words_in(lattice, entry.span)]
            if [word.text for word in words] == said:
                phones = timer.phones_in(lattice, entry.span)
                forced.words[int(key)] = words
                forced.phones.update({w: [each for each in phones if w.start <= each.start < w.end] for w in words})
    return forced
