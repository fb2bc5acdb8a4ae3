"""The review page's server. It listens on this computer alone, and its secret address is the only way in."""

import contextlib
import io
import json
import re
import secrets
import socketserver
import threading
import wave
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError, explain
from tickerasr.files import tidy
from tickerasr.formats.spacing import is_right_to_left
from tickerasr.media.audio import RATE, read_audio
from tickerasr.review.answers import (
    CORRECTED,
    UNUSABLE,
    VERDICTS,
    Answer,
    Clip,
    answers_path,
    located,
    read_answers,
    save,
    sounds_of,
)
from tickerasr.review.figures import measured
from tickerasr.review.samples import next_round
from tickerasr.text.language import Language
from tickerasr.text.normalise import normaliser

_HOST = "127.0.0.1"
_LARGEST_REQUEST = 20_000  # bytes
_PATIENCE = 20  # seconds for a request to arrive
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Review:
    """The clips that have been handed out, by number, and the answers to them."""

    def __init__(self, work: Path, language: Language) -> None:
        self._work = work
        self._language = language
        self._sounds = sounds_of(work)
        self._clips: list[Clip] = []
        self._lock = threading.Lock()

    def round(self) -> list[dict[str, Any]]:
        with self._lock:
            clips = next_round(self._work, located(read_answers(answers_path(self._work)), self._sounds))
            clips = [clip for clip in clips if clip.recording in self._sounds]
            self._clips += [clip for clip in clips if clip not in self._clips]
            return [self._described(clip) for clip in clips]

    def _described(self, clip: Clip) -> dict[str, Any]:
        is_leftward = is_right_to_left(clip.shown) if clip.shown else self._language.is_right_to_left
        return {"number": self._clips.index(clip), "sample": clip.sample, "text": clip.shown, "rtl": is_leftward}

    def sound(self, number: int) -> bytes:
        clip = self._clips[number]
        content = io.BytesIO()
        with wave.open(content, "wb") as sound:
            sound.setparams((1, 2, RATE, 0, "NONE", ""))
            sound.writeframes(read_audio(self._sounds[clip.recording], RATE, *clip.span).tobytes())
        return content.getvalue()

    def answer(self, number: object, verdict: object, text: object) -> None:
        """Raises ValueError, with what to tell the listener."""
        if type(number) is not int or not 0 <= number < len(self._clips) or verdict not in VERDICTS:
            raise ValueError("This is no answer to a clip. Load the page again.")
        clip = self._clips[number]
        typed = " ".join(tidy(text).split()).encode(errors="replace").decode() if isinstance(text, str) else ""
        answer = Answer.about(clip, str(verdict), typed if verdict == CORRECTED else "", self._sounds[clip.recording])
        if verdict != UNUSABLE and not normaliser(self._language).words(answer.text):
            raise ValueError("Type what is said. If nothing is, call the clip unusable.")
        with self._lock:
            save(answer, answers_path(self._work))

    def result(self) -> str:
        with self._lock:
            return str(measured(read_answers(answers_path(self._work)), normaliser(self._language).words) or "")


class Server(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self, review: Review, page: str, port: int, when_done: Callable[[], None]) -> None:
        super().__init__((_HOST, port), _Handler)
        self.review = review
        self.page = page
        self.when_done = when_done
        self.root = f"/{secrets.token_urlsafe(18)}/"
        self.hosts = {f"{name}:{self.server_port}" for name in (_HOST, "localhost")}
        self.address = f"http://{_HOST}:{self.server_port}{self.root}"

    def server_bind(self) -> None:
        """Without the look-up of a name that its parent makes, which may hang."""
        socketserver.TCPServer.server_bind(self)
        self.server_port = self.socket.getsockname()[1]


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = _PATIENCE

    def do_GET(self) -> None:
        name = self._name()
        sound = re.fullmatch(r"sound/([0-9]{1,6})", name or "")
        try:
            if name == "":
                self._send(HTTPStatus.OK, "text/html; charset=utf-8", self.server.page.encode())
            elif name == "round":
                self._send_json(HTTPStatus.OK, self.server.review.round())
            elif sound:
                self._send(HTTPStatus.OK, "audio/wav", self.server.review.sound(int(sound[1])))
            else:
                self._send_json(HTTPStatus.NOT_FOUND, "Open the address that tickerasr review printed.")
        except IndexError:
            self._send_json(HTTPStatus.NOT_FOUND, "There is no such clip.")
        except TickerAsrError as error:
            self._send_json(HTTPStatus.INTERNAL_SERVER_ERROR, str(error))

    def do_POST(self) -> None:
        name = self._name()
        is_own_page = self.headers.get("Origin") == f"http://{self.headers.get('Host')}"
        if name not in ("answer", "done") or not is_own_page or self.headers.get_content_type() != "application/json":
            self._send_json(HTTPStatus.FORBIDDEN, "Answers are taken only from the page that tickerasr review opened.")
            return
        try:
            request = self._request()
            if name == "answer":
                self.server.review.answer(request.get("number"), request.get("verdict"), request.get("text"))
            else:
                self.server.when_done()
            self._send_json(HTTPStatus.OK, self.server.review.result() if name == "done" else "")
        except (ValueError, RecursionError) as error:
            self._send_json(HTTPStatus.BAD_REQUEST, str(error))
        except (OSError, TickerAsrError) as error:
            cause = explain(error) if isinstance(error, OSError) else str(error)
            self._send_json(HTTPStatus.INTERNAL_SERVER_ERROR, f"Not saved: {cause}")

    def _name(self) -> str | None:
        """What is asked for. None without the secret, or under a name that another site has pointed here."""
        root = self.server.root
        has_secret = secrets.compare_digest(self.path[: len(root)].encode(), root.encode())
        return self.path[len(root) :] if has_secret and self.headers.get("Host") in self.server.hosts else None

    def _request(self) -> dict[str, Any]:
        size = int(self.headers.get("Content-Length", ""))
        if not 0 < size <= _LARGEST_REQUEST:
            raise ValueError("That text is too long for one clip.")
        request = json.loads(self.rfile.read(size))
        if not isinstance(request, dict):
            raise ValueError("This is no answer.")
        return request

    def _send_json(self, status: HTTPStatus, value: object) -> None:
        self._send(status, "application/json", json.dumps(value).encode())

    def _send(self, status: HTTPStatus, kind: str, content: bytes) -> None:
        self.send_response(status)
        for name, value in {**_HEADERS, "Content-Type": kind, "Content-Length": str(len(content))}.items():
            self.send_header(name, value)
        self.end_headers()
        with contextlib.suppress(ConnectionError):  # a browser drops a clip that it no longer plays
            self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        pass
