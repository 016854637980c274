"""HTTP with time-outs, bounded retries, and no trust in what comes back."""

from time import monotonic, sleep
from typing import Any

import requests
from urllib3.exceptions import HTTPError, ReadTimeoutError

from macrobeliefs.data.sources.services import DownloadError, Services
from macrobeliefs.storage.text import MAX_BYTES

_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_LONGEST_PAUSE = 10.0


class _Transient(DownloadError):
    """A failure that the next attempt may not meet."""

    def __init__(self, cause: str, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.wait = wait


class Client(requests.Session):
    """A session for one service. Once that has failed every attempt, it is not asked again."""

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.headers["User-Agent"] = f"macrobeliefs {requests.utils.default_user_agent()}"
        self._services = services
        self._replies: dict[str, requests.Response] = {}
        self._failure: str | None = None

    def get(self, url: Any, *_: Any, **__: Any) -> requests.Response:
        """Return a whole reply with status 200 that is not a web page, or raise DownloadError."""
        if url in self._replies:  # one RBA table holds many series
            return self._replies[url]
        if self._failure:
            raise DownloadError(f"the service failed earlier in this run ({self._failure})")
        attempts = self._services.attempts
        for attempt in range(attempts):
            try:
                self._replies[url] = self._attempt(url)
                return self._replies[url]
            except _Transient as failure:
                cause = str(failure)
                if attempt + 1 < attempts:
                    backoff = self._services.pause * 2**attempt
                    sleep(min(max(backoff, failure.wait), _LONGEST_PAUSE))
        self._failure = cause
        raise DownloadError(f"{cause}, {attempts} times")

    def _attempt(self, url: str) -> requests.Response:
        try:
            with super().get(url, timeout=self._services.timeout, stream=True) as reply:
                status = f"the server answered {reply.status_code} {reply.reason}"
                if reply.status_code in _WORTH_RETRYING:
                    wait = reply.headers.get("Retry-After", "")
                    raise _Transient(status, float(wait) if wait.isdecimal() else 0.0)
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
