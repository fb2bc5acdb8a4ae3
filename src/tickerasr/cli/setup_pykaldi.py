"""Install the pykaldi engine beside this environment. It needs x86-64 Linux and 1.5 GB, of which 0.2 GB stay.

Its Python 3.7 comes from PATH, pyenv or uv.

example: tickerasr setup-pykaldi
"""

from tickerasr.cli.script import Parser
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.install import install_pykaldi
from tickerasr.progress import say


def main(argv: list[str]) -> None:
    Parser(__doc__, "tickerasr setup-pykaldi").parse_args(argv)
    try:
        install_pykaldi(retry=True)
    except TickerAsrError as error:
        raise TickerAsrError(
            f"{error}. Put that right and run this again, or go on without it: the portable engine does everything."
        ) from None
    say("pykaldi is ready.")
