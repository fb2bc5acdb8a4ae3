"""The review page's server. It listens on this computer alone, and its secret address is the only way in."""

import contextlib
import json
import re
import secrets
import socketserver
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from tickerasr.errors import TickerAsrError, explain
from tickerasr.harvest.review.sitting import OutdatedError, Review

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
                self._send_json(HTTPStatus.OK, self.server.review.clips())
            elif sound:
                self._send_sound(self.server.review.sound(int(sound[1])))
            else:
                self._send_json(HTTPStatus.NOT_FOUND, "Open the address that tickerasr review printed.")
        except IndexError:
            self._send_json(HTTPStatus.NOT_FOUND, "There is no such clip.")
        except TickerAsrError as error:
            self._send_json(HTTPStatus.INTERNAL_SERVER_ERROR, str(error))

    def do_POST(self) -> None:
        name = self._name()
        is_own_page = self.headers.get("Origin") == f"http://{self.headers.get('Host')}"
        is_json = self.headers.get_content_type() == "application/json"
        if name not in ("answer", "more", "done") or not is_own_page or not is_json:
            self._send_json(HTTPStatus.FORBIDDEN, "Answers are taken only from the page that tickerasr review opened.")
            return
        review = self.server.review
        try:
            request = self._request()
            if name == "answer":
                review.answer(*map(request.get, ("number", "verdict", "text", "version")))
            elif name == "more":
                review.add_round()
            else:
                self.server.when_done()
            self._send_json(HTTPStatus.OK, review.result() if name == "done" else review.clips())
        except OutdatedError as error:
            self._send_json(HTTPStatus.CONFLICT, str(error))
        except (ValueError, RecursionError) as error:
            self._send_json(HTTPStatus.BAD_REQUEST, str(error))
        except (OSError, TickerAsrError) as error:
            cause = explain(error) if isinstance(error, OSError) else str(error)
            self._send_json(HTTPStatus.INTERNAL_SERVER_ERROR, f"Not saved: {cause}" if name == "answer" else cause)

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

    def _send_sound(self, content: bytes) -> None:
        """A browser seeks only where it may ask for a range of bytes (RFC 9110, 14). Several ranges get the whole."""
        size = len(content)
        headers = {"Accept-Ranges": "bytes"}
        asked = re.fullmatch(r"bytes=(?:([0-9]{1,18})-([0-9]{0,18})|-([0-9]{1,18}))", self.headers.get("Range", ""))
        if not asked:
            self._send(HTTPStatus.OK, "audio/wav", content, headers)
            return
        first = int(asked[1]) if asked[1] else max(size - int(asked[3]), 0)
        last = min(int(asked[2] or size), size - 1)
        if first > last:
            self._send(
                HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE, "audio/wav", b"", {"Content-Range": f"bytes */{size}"}
            )
            return
        headers["Content-Range"] = f"bytes {first}-{last}/{size}"
        self._send(HTTPStatus.PARTIAL_CONTENT, "audio/wav", content[first : last + 1], headers)

    def _send(self, status: HTTPStatus, kind: str, content: bytes, headers: dict[str, str] | None = None) -> None:
        self.send_response(status)
        own = {"Content-Type": kind, "Content-Length": str(len(content))}
        for name, value in (_HEADERS | own | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        with contextlib.suppress(ConnectionError):  # a browser drops a clip that it no longer plays
            self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        pass
