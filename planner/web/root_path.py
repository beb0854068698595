"""Serves the site under a path such as /planner.

Routes, templates and redirects are all written as if it stood at the top. The path is taken off each request here,
and put before each of the site's own addresses in the answer.
"""

import re
from collections.abc import Collection

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner_domain.errors import UsageError

_ROOT = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)
# A user's text cannot pass for a tag, since its angle brackets are escaped, nor for an attribute, as its quotes are.
_TAG = re.compile(rb"<[a-z][^<>]*>")
_BEFORE_ADDRESS = re.compile(rb'\s(?:href|src|action|formaction|data-outcome)="(?=/(?!/))')
_BEFORE_ADDRESS_IN_HEADER = {
    b"location": re.compile(rb"^(?:https?://[^/]*)?(?=/)"),
    b"link": re.compile(rb"<(?=/)"),
    b"set-cookie": re.compile(rb"; Path=(?=/)"),
}


def checked_root(given: str, routes: Collection[str]) -> str:
    """As /planner, or empty for the top. `routes` are the paths of the site."""
    root = f"/{given.strip('/')}".rstrip("/")
    if not _ROOT.fullmatch(root):
        raise UsageError(f"--root-path: {given!r} is no plain path. Write it as in /planner or /tools/freight.")
    if root and (first := root.split("/")[1]) in {route.split("/")[1] for route in routes}:
        raise UsageError(f"--root-path: /{first} is one of the planner's own pages. Choose another, such as /planner.")
    return root


class UnderRoot:
    """A proxy may pass the root on or take it off: no route begins as it does, so neither can be mistaken."""

    def __init__(self, app: ASGIApp, root: str) -> None:
        self._app, self._root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if f"{scope['path']}/".startswith(f"{self._root}/"):
            path, raw = scope["path"].removeprefix(self._root), scope["raw_path"].removeprefix(self._root.encode())
            scope = {**scope, "path": path or "/", "raw_path": raw or b"/"}
        held: list[Message] = []

        async def rewriting(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [(name, self._header(name, value)) for name, value in message["headers"]]
            if held or ("headers" in message and _is_page(MutableHeaders(scope=message))):
                held.append(message)
            else:
                await send(message)
            if len(held) > 1 and not message.get("more_body"):
                start, *parts = held
                page = self._page(b"".join(part.get("body", b"") for part in parts))
                MutableHeaders(scope=start)["content-length"] = str(len(page))
                await send(start)
                await send({"type": "http.response.body", "body": page})

        return await self._app(scope, receive, rewriting)

    def _header(self, name: bytes, value: bytes) -> bytes:
        before = _BEFORE_ADDRESS_IN_HEADER.get(name)
        return value if before is None else self._rooted(before, value)

    def _page(self, page: bytes) -> bytes:
        return _TAG.sub(lambda tag: self._rooted(_BEFORE_ADDRESS, tag[0]), page)

    def _rooted(self, before: re.Pattern[bytes], text: bytes) -> bytes:
        return before.sub(lambda found: found[0] + self._root.encode(), text)


def _is_page(headers: MutableHeaders) -> bool:
    return headers.get("content-type", "").startswith("text/html") and "content-disposition" not in headers
