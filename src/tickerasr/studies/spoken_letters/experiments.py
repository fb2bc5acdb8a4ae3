"""Training the letter systems on each channel, and testing them on speakers who are left out in turn."""

from dataclasses import dataclass
from pathlib import Path

from tickerasr.files import write_json
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.media.audio import RATE
from tickerasr.progress import track
from tickerasr.speech.audio.features import sound_files, sounds
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.encoding import SECONDS_PER_ROW
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.encoded import ROWS_FILE, encoded
from tickerasr.speech.spelling.features import CHANNELS, LetterFeatures
from tickerasr.speech.spelling.letters import SpellingOptions, Token
from tickerasr.studies.spoken_letters.folds import Encoding, load_material, run_fold, with_letters
from tickerasr.studies.spoken_letters.joining import encoded_in_sequences
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step


@dataclass(frozen=True)
class Experiments:
    letters: Path  # a data directory of cuts
    recordings: Path  # and one of what they were cut from
    test: Path | None  # its speakers are tested on together, and never trained on
    options: SpellingOptions
    jobs: Jobs

    def run(self, encoder: Path | None, exp: Path) -> None:
        """exp/CHANNEL has the four systems on cepstra, and exp/CHANNEL_encoder the one over the encoder."""
        for channel in CHANNELS:
            self._train(channel, None, exp / channel)
            if encoder:
                self._encode(channel, EncoderSpec.read(encoder), exp / f"{channel}_encoded")
                self._train(channel, exp / f"{channel}_encoded", exp / f"{channel}_encoder")

    def _encode(self, channel: str, spec: EncoderSpec, out: Path) -> None:
        """Each recording that holds a letter. Those of one letter are also encoded in sequences."""
        cuts = DataDir.read(self.letters)
        recordings = with_letters(DataDir.read(self.recordings, need=("text", "wav.scp")), cuts)
        names = [whole.id for whole in recordings]
        inputs = [*core_files(self.letters), *core_files(self.recordings), *sound_files(recordings)]
        step = Step(out, inputs, [spec.key, channel, names], method="encode_letters")
        if step.is_current():
            return
        with step.building() as draft:
            heard = encoded(spec, channel, ((whole.id, samples) for whole, samples in sounds(recordings, RATE)))
            rows = dict(track(heard, "encoding", len(names)))
            single = {whole.recording for whole in recordings if len(whole.words) == 1}
            rows.update(encoded_in_sequences(spec, channel, cuts.subset(u for u in cuts if u.recording in single)))
            write_arrays(draft / ROWS_FILE, rows)
            spec.write(draft)

    def _train(self, channel: str, encoded_in: Path | None, out: Path) -> None:
        """Writes folds.json, with every decision, and model/, the last system with the test speakers left out."""
        options = self.options
        recordings = DataDir.read(self.recordings, need=("text", "wav.scp"))
        features = LetterFeatures(MfccOptions.load(), channel, options.normalise_means)
        unseen = list(DataDir.read(self.test).by_speaker()) if self.test else []
        inputs = [self.letters, encoded_in, *core_files(self.recordings), *sound_files(recordings)]
        step = Step(out, inputs, [options, features, unseen], method="train_letters")
        if step.is_current():
            return
        cuts = DataDir.read(self.letters)
        source: LetterFeatures | Encoding = features
        if encoded_in:
            source = Encoding(EncoderSpec.read(encoded_in), channel)
            rows = read_arrays(encoded_in / ROWS_FILE)
            heard = ((whole, rows[whole.id]) for whole in recordings if whole.id in rows)
            material = load_material(cuts, heard, SECONDS_PER_ROW)
            material.joined.extend(Token(str(u.text), u.speaker, rows[u.id]) for u in cuts if len(rows.get(u.id, ())))
        else:
            heard = ((whole, features(samples)) for whole, samples in sounds(recordings, features.rate))
            material = load_material(cuts, heard, features.mfcc.seconds_per_frame)
        others = sorted({token.speaker for token in material.letters} - set(unseen))
        turns = [others[at :: options.folds] for at in range(min(options.folds, len(others)))]
        work = [(material, unseen, source, options), *((material.of(others), held, source, options) for held in turns)]
        with step.building() as draft:
            results = self.jobs.run(run_fold, work, draft / "log" / "fold", f"{channel} folds")
            write_json(draft / "folds.json", [record for record, _ in results])
            results[0][1].write(draft / "model")
