"""The index: one SQLite file with each recording's stories, their words in FTS5, and its key frames."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.search.terms import NOT_AS_IN_FORMAT_1, indexed_terms
from tickerasr.work.outputs.locks import destination, locked

FORMAT = 2  # 1 kept the vowel marks of Arabic and Hebrew in its terms, and had a run of Chinese as one
TRANSLATIONS = "translations"  # the kind that those of annotations are found as. They are indexed with the subtitles
_APPLICATION = 0x74617372  # "tasr"
_SCHEMA = f"""
BEGIN;
CREATE TABLE files (id INTEGER PRIMARY KEY, path BLOB UNIQUE NOT NULL, marks TEXT NOT NULL, digest TEXT NOT NULL);
CREATE TABLE sources (file INTEGER, kind TEXT, signature TEXT NOT NULL, PRIMARY KEY (file, kind));
CREATE TABLE stories (id INTEGER PRIMARY KEY, file INTEGER, kind TEXT, start REAL, end REAL, text TEXT, times TEXT);
CREATE INDEX stories_of_file ON stories (file, kind);
CREATE VIRTUAL TABLE words USING fts5 (terms, kind UNINDEXED, tokenize = 'ascii');
CREATE TABLE frames (file INTEGER, time REAL, jpeg BLOB, PRIMARY KEY (file, time));
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""
# `index` adds these where they lack.
_HOUSEKEEPING = """
CREATE TABLE IF NOT EXISTS disks (file INTEGER PRIMARY KEY, disk TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS details (story INTEGER PRIMARY KEY, speaker TEXT NOT NULL, counterpart TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS scrubbed (done INTEGER);
"""
_OF_A_FILE = ("stories", "sources", "frames", "disks")
_APPLICATION_OFFSET = 68  # bytes into SQLite's header
_REMEDIES = {
    sqlite3.SQLITE_FULL: "Free some space and run again; what was indexed is kept.",
    sqlite3.SQLITE_BUSY: "Another command is writing to it. Try again when that has ended.",
    sqlite3.SQLITE_IOERR: "Check the disk and its free space; what was indexed is kept.",
    sqlite3.SQLITE_CANTOPEN: "Check the path and its permissions.",
    sqlite3.SQLITE_READONLY: "Check its permissions.",
}


class Passage(NamedTuple):
    """A story of any kind. `times` has the start of each word of `text`."""

    start: float
    end: float
    text: str
    times: Sequence[float]
    speaker: str = ""
    counterpart: str = ""  # an annotation's translation, or what a translation is of
    is_translation: bool = False


class File(NamedTuple):
    id: int
    marks: str  # its size and times, which spare reading it again
    digest: str


@contextmanager
def opened(path: Path, *, write: bool = False) -> Iterator["Index"]:
    """One command at a time may `write`. When it ends, no trace is left of what it removed."""
    if not write and not path.is_file():
        raise TickerAsrError(f"{path}: there is no index here. Make one with `tickerasr index`, or check --index.")
    with locked(path) if write else nullcontext(), _connected(path, write) as connection:
        index = Index(connection)
        if write:
            connection.executescript(_HOUSEKEEPING)
            index.remove_strays()
        yield index
        if write:
            index.scrub()


def _is_ours(path: Path) -> bool:
    """By its bytes, since SQLite takes a file of one byte for an empty database, and tidies any that it opens."""
    if not path.is_file():
        return not path.exists()
    with open(path, "rb") as stream:
        header = stream.read(_APPLICATION_OFFSET + 4)
    return not header or header[_APPLICATION_OFFSET:] == _APPLICATION.to_bytes(4)


@contextmanager
def _connected(path: Path, write: bool) -> Iterator[sqlite3.Connection]:
    foreign = TickerAsrError(f"{path}: is not an index of tickerasr's. Choose another --index.")
    if not _is_ours(path):
        raise foreign
    try:
        # Not read-only even for searching, since a reader is what rolls back a writer that was killed.
        with closing(sqlite3.connect(destination(path), timeout=30)) as connection:
            connection.execute("PRAGMA trusted_schema = OFF")
            connection.execute("PRAGMA secure_delete = ON")
            if write and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                connection.executescript(_SCHEMA)
            if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise foreign
            if connection.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
                raise TickerAsrError(f"{path}: was written by a newer tickerasr. Upgrade to use it.")
            # An index has neither, and in someone else's they could loop for ever.
            if connection.execute("SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')").fetchone():
                raise TickerAsrError(f"{path}: has views or triggers that tickerasr didn't write. Index again.")
            with _up_to_date(connection, in_place=write) as current:
                yield current
    except (sqlite3.Error, json.JSONDecodeError) as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits tell its variants apart
        remedy = _REMEDIES.get(code, "Restore it, or index anew.")
        if "fts5" in str(error) and code == sqlite3.SQLITE_ERROR:  # a missing module has no code of its own
            remedy = "This Python's SQLite was built without FTS5. Use another Python."
        raise TickerAsrError(f"{path}: cannot be used as an index ({error}). {remedy}") from None


@contextmanager
def _up_to_date(connection: sqlite3.Connection, *, in_place: bool) -> Iterator[sqlite3.Connection]:
    """A search leaves an older index as it is. If any of its terms are outdated, it searches a copy."""
    query = "SELECT id, text FROM stories WHERE text GLOB ?"
    is_old = connection.execute("PRAGMA user_version").fetchone()[0] < FORMAT
    outdated = connection.execute(query, (NOT_AS_IN_FORMAT_1,)).fetchall() if is_old else []
    if not is_old or not (in_place or outdated):
        yield connection
        return
    with closing(sqlite3.connect("")) as copy:  # a temporary file
        if not in_place:
            connection.backup(copy)
        with connection if in_place else copy as db:
            db.executemany(
                "UPDATE words SET terms = ? WHERE rowid = ?", ((_terms(text), row) for row, text in outdated)
            )
            db.execute(f"PRAGMA user_version = {FORMAT}")
        yield db


def _terms(text: str) -> str:
    return " ".join(term for token in text.split() for term in indexed_terms(token))


class Index:
    """Each method that writes is one transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def files(self) -> dict[Path, File]:
        rows = self.connection.execute("SELECT path, id, marks, digest FROM files")
        return {Path(os.fsdecode(path)): File(*rest) for path, *rest in rows}

    def put_file(self, path: Path, marks: str, digest: str, number: int | None = None) -> int:
        """Add a file, or with `number` give a known one a new place or content."""
        with self.connection as db:
            row = number, os.fsencode(path), marks, digest
            return db.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?)", row).lastrowid or 0

    def remove_file(self, number: int, heir: int | None = None) -> None:
        """Another entry of the same file, as its `heir`, gets the kinds of source that it lacks."""
        with self.connection as db:
            lacking = self.signatures(number).keys() - self.signatures(heir).keys() if heir else set()
            for kind in lacking:
                for table in ("stories", "sources"):
                    db.execute(f"UPDATE {table} SET file = ? WHERE file = ? AND kind = ?", (heir, number, kind))
                if kind == "frames":
                    db.execute("UPDATE OR REPLACE frames SET file = ? WHERE file = ?", (heir, number))
            for table in _OF_A_FILE:
                self._delete(table, "file = ?", number)
            self._delete("files", "id = ?", number)

    def remove_source(self, number: int, kind: str) -> None:
        with self.connection:
            self._delete_source(number, kind)

    def remove_strays(self) -> None:
        """What belongs to no file, as two commands at once could leave before there was a lock."""
        with self.connection:
            for table in _OF_A_FILE:
                self._delete(table, "file NOT IN (SELECT id FROM files)")

    def _delete_source(self, number: int, kind: str) -> None:
        if kind == "frames":
            self._delete("frames", "file = ?", number)
        for table in ("stories", "sources"):
            self._delete(table, "file = ? AND kind = ?", number, kind)

    def _delete(self, table: str, condition: str, *values: object) -> None:
        db = self.connection
        if table == "stories":
            for other, key in (("words", "rowid"), ("details", "story")):
                db.execute(f"DELETE FROM {other} WHERE {key} IN (SELECT id FROM stories WHERE {condition})", values)
        if db.execute(f"DELETE FROM {table} WHERE {condition}", values).rowcount:
            db.execute("DELETE FROM scrubbed")

    def scrub(self) -> None:
        """FTS5 only marks words as deleted, and SQLite keeps free pages. So both are written afresh after a removal.

        The table `scrubbed` has a row unless that is due, so it is done even if the command that removed was killed.
        """
        if self.connection.execute("SELECT 1 FROM scrubbed").fetchone():
            return
        with self.connection as db:
            db.execute("INSERT INTO words (words) VALUES ('rebuild')")
        self.connection.execute("VACUUM")
        with self.connection as db:
            db.execute("INSERT INTO scrubbed VALUES (1)")

    def disks(self) -> dict[Path, str | None]:
        """Each file, and the file system that it was last seen on. Earlier releases didn't record that."""
        rows = self.connection.execute("SELECT path, disk FROM files LEFT JOIN disks ON file = id")
        return {Path(os.fsdecode(path)): disk for path, disk in rows}

    def put_disk(self, number: int, disk: str) -> None:
        with self.connection as db:
            if not db.execute("SELECT 1 FROM disks WHERE file = ? AND disk = ?", (number, disk)).fetchone():
                db.execute("INSERT OR REPLACE INTO disks VALUES (?, ?)", (number, disk))

    def signatures(self, number: int) -> dict[str, str]:
        """For each kind of source that has been indexed, what it was made from."""
        return dict(self.connection.execute("SELECT kind, signature FROM sources WHERE file = ?", (number,)))

    def put_passages(self, number: int, kind: str, signature: str, passages: Iterable[Passage]) -> None:
        with self.connection as db:
            self._delete_source(number, kind)
            for start, end, text, times, speaker, counterpart, is_translation in passages:
                values = number, kind, start, end, text, json.dumps(list(times))
                row = db.execute("INSERT INTO stories VALUES (NULL, ?, ?, ?, ?, ?, ?)", values).lastrowid
                found_as = TRANSLATIONS if is_translation else kind
                db.execute("INSERT INTO words (rowid, terms, kind) VALUES (?, ?, ?)", (row, _terms(text), found_as))
                if speaker or counterpart:
                    db.execute("INSERT OR REPLACE INTO details VALUES (?, ?, ?)", (row, speaker, counterpart))
            db.execute("INSERT OR REPLACE INTO sources VALUES (?, ?, ?)", (number, kind, signature))

    def put_frames(self, number: int, signature: str, frames: Iterable[tuple[float, bytes]]) -> None:
        with self.connection as db:
            self._delete_source(number, "frames")
            db.executemany("INSERT OR REPLACE INTO frames VALUES (?, ?, ?)", ((number, *frame) for frame in frames))
            db.execute("INSERT OR REPLACE INTO sources VALUES (?, 'frames', ?)", (number, signature))

    def details(self, story: int) -> tuple[str, str]:
        """Its speaker and its counterpart, as in `Passage`."""
        query = "SELECT speaker, counterpart FROM details WHERE story = ?"
        row = self.connection.execute(query, (story,)).fetchone() if self._has_details else None
        return (str(row[0]), str(row[1])) if row else ("", "")

    @cached_property
    def _has_details(self) -> bool:
        return bool(self.connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'details'").fetchone())

    def key_frame(self, number: int, time: float) -> bytes | None:
        """Of the scene that is on show at that time."""
        query = "SELECT jpeg FROM frames WHERE file = ? AND time <= ? ORDER BY time DESC LIMIT 1"
        row = self.connection.execute(query, (number, time + 0.5)).fetchone()
        return row[0] if row and isinstance(row[0], bytes) else None
