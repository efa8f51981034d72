"""Decides who may talk to the server, and how much they may send."""

from __future__ import annotations

import ipaddress
import secrets
from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_UPLOAD_BYTES = 64 << 20
MOST_BODY_BYTES = MOST_UPLOAD_BYTES * 4 // 3 + (1 << 20)  # Base64, and the rest of the request
TOO_LARGE = (
    f"The upload is over {MOST_UPLOAD_BYTES >> 20} MB. "
    "Name it on the command line instead: agvsim serve FILE"
)
HEADERS = {
    "content-security-policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-cache",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    """Without a token only this machine's names are served, which defeats DNS rebinding."""

    def __init__(self, app: ASGIApp, token: str | None, port: int) -> None:
        self._app = app
        self._token = token
        self._cookie = f"agvsim-{port}"  # cookies ignore ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await JSONResponse({"detail": refusal[1]}, refusal[0])(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MOST_BODY_BYTES:
                raise HTTPException(413, TOO_LARGE)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
                if self._token and "token" in request.query_params:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("set-cookie", cookie)
            await send(message)

        return await self._app(scope, counted, with_headers)

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if self._token is None and not is_loopback(_name_in(host)):
            return 403, "This server answers only to localhost. Open the address that it printed."
        if origin is not None and origin.lower().partition("://")[2] != host.lower():
            return 403, "Requests from another site's pages are refused."
        if self._token is not None and not self._has_token(request, self._token):
            return 401, "The token is missing or wrong. Open the address that agvsim serve printed."
        length = request.headers.get("content-length", "")
        if length.isdecimal() and int(length) > MOST_BODY_BYTES:
            return 413, TOO_LARGE
        return None

    def _has_token(self, request: HTTPConnection, token: str) -> bool:
        offers = (
            request.query_params.get("token", ""),
            request.cookies.get(self._cookie, ""),
            request.headers.get("authorization", "").removeprefix("Bearer "),
        )
        return any(secrets.compare_digest(offer.encode(), token.encode()) for offer in offers)


def _name_in(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
