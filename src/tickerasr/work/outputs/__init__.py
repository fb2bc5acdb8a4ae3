"""What is ours: a command replaces or removes only files that it wrote itself, and that nobody has changed.

A file is known by the digest of its content. A folder's stamp has those of its files, and the user's cache has those of
files that stand alone. Whoever writes holds the place's lock.
"""

from tickerasr.work.outputs.locks import destination, locked
from tickerasr.work.outputs.single import (
    check_file,
    is_our_output,
    may_replace,
    origins_of,
    remember_output,
    writing_file,
)

__all__ = [
    "check_file",
    "destination",
    "is_our_output",
    "locked",
    "may_replace",
    "origins_of",
    "remember_output",
    "writing_file",
]
