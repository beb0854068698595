"""Who may look: anyone on this machine, or whoever has the token."""

import base64
import ipaddress
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

Next = Callable[[Request], Awaitable[Response]]
_HEADERS = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Cache-Control": "no-store"}


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def guard(token: str | None) -> Callable[[Request, Next], Awaitable[Response]]:
    async def check(request: Request, proceed: Next) -> Response:
        if token is None and not _addressed_to_loopback(request):
            # Otherwise a web page could point its own name at 127.0.0.1 and read the plans.
            return PlainTextResponse("This server answers only as localhost. Start it with a token for more.", 400)
        if token is not None and not secrets.compare_digest(_presented(request), token.encode()):
            message = "Send the token as a Bearer token, or as the password of any user."
            return PlainTextResponse(message, 401, {"WWW-Authenticate": 'Basic realm="planner", charset="UTF-8"'})
        response = await proceed(request)
        response.headers.update(_HEADERS)
        return response

    return check


def _addressed_to_loopback(request: Request) -> bool:
    host = request.headers.get("host", "")
    with suppress(ValueError):
        address = urlsplit(f"//{host}")
        return address.netloc == host and "@" not in host and is_loopback(address.hostname or "")
    return False


def _presented(request: Request) -> bytes:
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    with suppress(ValueError):
        if scheme.lower() == "basic":
            return base64.b64decode(credentials).partition(b":")[2]
    return credentials.encode("latin-1") if scheme.lower() == "bearer" else b""
