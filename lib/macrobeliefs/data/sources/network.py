"""HTTP with time-outs, bounded retries, and no trust in what comes back."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from time import monotonic, sleep, time
from typing import Any

import requests
from urllib3.exceptions import HTTPError, InvalidHeader, ReadTimeoutError
from urllib3.util import Retry

from macrobeliefs.data.sources.services import DownloadError, Services
from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_json
from macrobeliefs.storage.text import MAX_BYTES
from macrobeliefs.version import __version__

_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_UNSTATED_WAIT = 10.0  # after "too many requests" with no Retry-After
_LONGEST_BLOCK = 86_400.0
# The ONS asks programs for their name and version. These two may leave a custom name unanswered.
_DEFAULT_USER_AGENT = {"fred", "alfred"}
_FORBIDDEN = (
    "as agencies such as the RBA do to data centres, and so to many clusters. Run 'macrobeliefs "
    "data --fetch' on another machine, and copy its data/downloads here"
)


class _Transient(DownloadError):
    """A failure that the next attempt may not meet."""


class Client(requests.Session):
    """A session for one service. Once that has failed every attempt, it is not asked again.

    A wait that the service asks for is kept in `wait_file`, so that the next run heeds it too.
    """

    def __init__(self, services: Services, service: str, wait_file: Path) -> None:
        super().__init__()
        if service not in _DEFAULT_USER_AGENT:
            self.headers["User-Agent"] = f"macrobeliefs/{__version__}"
        self._services, self._spacing = services, services.spacing.get(service, 0.0)
        self._replies: dict[str, requests.Response] = {}
        self._failure: str | None = None
        self._wait_file, self._not_before = wait_file, 0.0
        with suppress(InputError, KeyError, TypeError, ValueError, AttributeError):
            self._not_before = float(read_json(wait_file)["until"])

    def get(self, url: Any, *_: Any, **__: Any) -> requests.Response:
        """Return a whole reply with status 200 that is not a web page, or raise DownloadError."""
        if url in self._replies:  # one RBA table holds many series
            return self._replies[url]
        if self._failure:
            raise DownloadError(f"the service failed earlier in this run ({self._failure})")
        attempts = self._services.attempts
        for attempt in range(attempts):
            self._wait(self._services.pause * 2 ** (attempt - 1) if attempt else 0.0)
            try:
                self._replies[url] = self._attempt(url)
                return self._replies[url]
            except _Transient as failure:
                cause = str(failure)
            finally:
                self._not_before = max(self._not_before, time() + self._spacing)
        self._failure = cause
        raise DownloadError(f"{cause}, {attempts} times")

    def _wait(self, at_least: float) -> None:
        remaining = self._not_before - time()
        if remaining > self._services.longest_wait:
            until = datetime.fromtimestamp(self._not_before + 60)
            raise DownloadError(f"the server asked for no more requests until {until:%d %b %H:%M}")
        if (pause := max(remaining, at_least)) > 0:
            sleep(pause)

    def _note_wait(self, reply: requests.Response) -> None:
        """Retry-After is a number of seconds or a date. The ONS blocks those who come sooner."""
        try:
            seconds = Retry().parse_retry_after(reply.headers.get("Retry-After", ""))
        except (InvalidHeader, OverflowError, ValueError):
            seconds = _UNSTATED_WAIT if reply.status_code == 429 else 0.0
        if seconds:
            self._not_before = time() + min(seconds, _LONGEST_BLOCK)
            with suppress(InputError):
                write_json(self._wait_file, {"until": self._not_before})

    def _attempt(self, url: str) -> requests.Response:
        try:
            with super().get(url, timeout=self._services.timeout, stream=True) as reply:
                status = f"the server answered {reply.status_code} {reply.reason}"
                if reply.status_code in _WORTH_RETRYING:
                    self._note_wait(reply)
                    raise _Transient(status)
                if reply.status_code == 403:
                    self._failure = status
                    raise DownloadError(f"{status}, {_FORBIDDEN}")
                if reply.status_code != 200:
                    raise DownloadError(status)
                reply._content = self._body(reply)
        except (requests.Timeout, ReadTimeoutError):
            raise _Transient("the server timed out") from None
        except requests.RequestException:
            raise _Transient("the server could not be reached") from None
        except HTTPError:
            raise _Transient("the reply was cut off") from None
        if reply.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise DownloadError("the server sent a web page instead of data")
        framed = "Content-Length" in reply.headers or "Transfer-Encoding" in reply.headers
        if not reply.content or not (framed or reply.content.endswith((b"\n", b'"', b"}"))):
            raise _Transient("the reply was cut off")
        return reply

    def _body(self, reply: requests.Response) -> bytes:
        """Read the reply, bounded in size, and in time against a server that only trickles."""
        deadline = monotonic() + 10 * self._services.timeout
        body = bytearray()
        while chunk := reply.raw.read1(1 << 16, decode_content=True):
            body += chunk
            if len(body) > MAX_BYTES:
                raise DownloadError(f"the reply is larger than {MAX_BYTES // 10**6} MB")
            if monotonic() > deadline:
                raise _Transient("the server timed out")
        return bytes(body)
