"""Check a run's harvest by ear, on a page in your browser. A round takes a speaker of the language ten minutes.

Each answer is saved at once, in WORK_DIR/review, with a copy in ~/.local/share/tickerasr. The report then gives the
harvest's measured error, and the next run uses the corrections and gets a true test set. Ctrl-C ends it.

example: tickerasr review work/bootstrap
"""

import contextlib
import webbrowser
from pathlib import Path

from tickerasr.cli.script import Parser
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.review.answers import language_key
from tickerasr.harvest.review.server import Server
from tickerasr.harvest.review.sitting import Review
from tickerasr.harvest.run_language import language_of_run
from tickerasr.kaldi.formats.ids import printable
from tickerasr.progress import say
from tickerasr.runs.report.review import review_page
from tickerasr.runs.report.run import write_report

_HIGHEST_PORT = 65535


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr review")
    parser.add_argument("work", type=Path, metavar="WORK_DIR")
    parser.add_argument("--port", type=int, default=0, metavar="N", help="on 127.0.0.1 (default: any that is free)")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    args = parser.parse_args(argv)
    if not 0 <= args.port <= _HIGHEST_PORT:
        parser.error(f"--port must be from 0 to {_HIGHEST_PORT}")
    work = args.work.absolute()
    language, code = language_of_run(work)
    if not (work / "data" / "harvested" / "utt2spk").is_file() or language is None:
        raise TickerAsrError(f"{args.work}: has no harvest to check. Give the --work of a run that has passed stage 4.")
    review = Review(work, language, language_key(language, code))
    try:
        server = Server(review, review_page(f"Checking {printable(work.name)}"), args.port, lambda: write_report(work))
    except OSError as error:
        raise TickerAsrError(f"Port {args.port} can't be used ({error.strerror}). Give another --port.") from None
    with server, contextlib.suppress(KeyboardInterrupt):
        print(server.address, flush=True)
        say("Open that address on this computer. Ctrl-C ends the review.")
        if not args.no_browser:
            webbrowser.open(server.address)
        server.serve_forever()
    if any(clip["verdict"] for clip in review.clips()):
        write_report(work)
        say(f"{review.result()}\nSee {work / 'report.html'}. Run the recipe again to use the answers.".lstrip())
