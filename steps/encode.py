#!/usr/bin/env python3
"""Run a pretrained encoder over a data directory's recordings, and list the results in DATA/encoded.

The results go into STORE, which any number of data directories may share. What it has already is not encoded again.
With whisper-small an hour takes 276 MB. ENCODER is what utils/choose_encoder.py wrote, or a model that has an encoder.

example: steps/encode.py exp/encoder data/train encoded
"""

from tickerasr.cli.script import Parser, jobs_of, run
from tickerasr.speech.encoder.store import encode_data


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("encoder", "data", "store")
    parser.jobs()
    args = parser.parse_args()
    encode_data(args.encoder, args.data, args.store, jobs_of(args))


if __name__ == "__main__":
    run(main)
