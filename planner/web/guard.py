"""Who may look: anyone on this machine, or whoever has the token. And who may write: no other site's page."""

import base64
import ipaddress
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

from planner.web.problems import refusal

Next = Callable[[Request], Awaitable[Response]]
_HEADERS = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Cache-Control": "no-store"}
_READING = ("GET", "HEAD", "OPTIONS")


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def guard(token: str | None, write: bool) -> Callable[[Request, Next], Awaitable[Response]]:
    async def check(request: Request, proceed: Next) -> Response:
        if token is None and not _addressed_to_loopback(request):
            # Otherwise a web page could point its own name at 127.0.0.1 and read the plans.
            return PlainTextResponse("This server answers only as localhost. Start it with a token for more.", 400)
        if token is not None and not secrets.compare_digest(_presented(request), token.encode()):
            message = "Send the token as a Bearer token, or as the password of any user."
            return PlainTextResponse(message, 401, {"WWW-Authenticate": 'Basic realm="planner", charset="UTF-8"'})
        if request.method not in _READING and not write:
            response = refusal(request, 405, "This server only shows plans. Start it with --write to change anything.")
            response.headers["Allow"] = "GET"
        elif request.method not in _READING and _comes_from_another_site(request):
            response = refusal(
                request, 403, "A page of another site may not change anything here. Nothing was changed."
            )
        else:
            response = await proceed(request)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return check


def _addressed_to_loopback(request: Request) -> bool:
    host = request.headers.get("host", "")
    with suppress(ValueError):
        address = urlsplit(f"//{host}")
        return address.netloc == host and "@" not in host and is_loopback(address.hostname or "")
    return False


def _comes_from_another_site(request: Request) -> bool:
    """A browser sends its saved password with any page's request, so the token does not settle this.

    No page can set either header. `Sec-Fetch-Site` goes first, as it stays right behind a proxy that rewrites `Host`.
    """
    if (site := request.headers.get("sec-fetch-site")) is not None:
        return site not in ("same-origin", "none")
    own = [f"{scheme}://{request.headers.get('host', '')}".lower() for scheme in ("http", "https")]
    return request.headers.get("origin", own[0]).lower() not in own


def _presented(request: Request) -> bytes:
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    with suppress(ValueError):
        if scheme.lower() == "basic":
            return base64.b64decode(credentials).partition(b":")[2]
    return credentials.encode("latin-1") if scheme.lower() == "bearer" else b""
