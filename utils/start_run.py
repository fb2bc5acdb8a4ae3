#!/usr/bin/env python3
"""Begin a run: lock its work directory, check the conf files, set up the engine, and print the engine's name.

example: exec 9>>work/.lock; utils/start_run.py --lock-fd 9 work
"""

import contextlib
import fcntl

from tickerasr.cli.confs import check_confs
from tickerasr.cli.missing import require_recipe_packages
from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.engine.install import choose_engine, install_pykaldi, wants_pykaldi
from tickerasr.languages.language import load_language
from tickerasr.progress import say


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--lock-fd", type=int, required=True, help="the caller's open descriptor of the lock file")
    parser.add_argument("--lang", help="a language to check")
    parser.compute()
    args = parser.parse_args()
    if args.cmd not in ("local", "slurm"):
        raise TickerAsrError(f"--cmd {args.cmd}: must be local or slurm.")
    try:
        fcntl.flock(args.lock_fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise TickerAsrError(
            f"{args.work}: another run is using it. Wait for that run, or choose another --work."
        ) from None
    require_recipe_packages()
    check_confs()
    if args.lang:
        load_language(args.lang)
        # For a recipe that never calls claim_work.
        if not (args.work / "data").exists() and not (args.work / ".run.json").exists():
            write_json(args.work / ".run.json", {"lang": args.lang})
    if wants_pykaldi(args.engine):
        with contextlib.suppress(TickerAsrError):  # the choice below gives the reason, or refuses
            install_pykaldi(retry=False)
    choice = choose_engine(args.engine)
    say(f"engine: {choice.name} ({choice.reason})")
    print(choice.name)


if __name__ == "__main__":
    run(main)
