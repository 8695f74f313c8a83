"""Reading a chunked request body, which Django would take for an empty one because it has no Content-Length."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from gunicorn.http.errors import ParseException

MOST_CHUNKED_BYTES = 32 * 2**20
_PIECE_BYTES = 2**16


def reading_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Return an application that gives `application` each chunked body whole, with its length.

    A body that is too long or breaks off is passed on without a length, and `PageMiddleware` refuses it.
    """

    def read_first(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "HTTP_TRANSFER_ENCODING" in environ and not environ.get("CONTENT_LENGTH")
        if not (is_chunked and environ.get("wsgi.input_terminated")):  # only such a server says where the body ends
            return application(environ, start_response)
        with SpooledTemporaryFile(max_size=2**20) as body:
            if _copy_whole(environ["wsgi.input"], body):
                environ = {**environ, "CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
                del environ["HTTP_TRANSFER_ENCODING"]
                body.seek(0)
            return application(environ, start_response)

    return read_first


def _copy_whole(source: InputStream, target: IO[bytes]) -> bool:
    """Copy a body, and return whether its end was reached."""
    try:
        while target.tell() <= MOST_CHUNKED_BYTES:
            if not (piece := source.read(_PIECE_BYTES)):
                return True
            target.write(piece)
    except (OSError, ParseException):
        return False
    return False
