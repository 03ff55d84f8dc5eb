"""Only the page that this server gave out may talk to it."""

import hmac

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from distmorph.base import DistmorphError

LARGEST_BODY = 16_384  # bytes
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def guard(token: str, port: int) -> Middleware:
    """Checking the host stops a site whose name was pointed at loopback, as checking the origin
    stops any other site, and the token any other user of this machine.
    """
    hosts = (f"127.0.0.1:{port}", f"localhost:{port}")

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host")
        if host not in hosts or request.headers.get("Origin") not in (None, f"http://{host}"):
            raise web.HTTPForbidden(text="This server answers only its own page.")
        given = request.headers.get("X-Token") or request.query.get("token", "")
        if not hmac.compare_digest(given.encode(errors="replace"), token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that `distmorph review` printed.")
        if (request.content_length or 0) > LARGEST_BODY:
            raise web.HTTPRequestEntityTooLarge(LARGEST_BODY, request.content_length or 0)
        try:
            response = await handler(request)
        except DistmorphError as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        response.headers.update(HEADERS)
        return response

    return check
