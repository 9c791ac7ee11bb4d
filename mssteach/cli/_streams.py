"""Standard output and error that take any text, whatever their encoding and whoever reads them."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

_NO_READER = (errno.EPIPE, errno.EINVAL)  # The second is how Windows reports a closed pipe.


class _Tolerant:
    """Escapes what the encoding lacks, and goes on when the reader has left.

    An escape like \\u03bb keeps two names apart, where "?" would not. And a command whose output
    is cut short, as by `| head`, must still write all its files.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._unless_unread():
            try:
                self._stream.write(text)
            except UnicodeEncodeError:
                self._stream.write("".join(map(self._writable, text)))
        return len(text)

    def flush(self) -> None:
        with self._unless_unread():
            self._stream.flush()

    def _writable(self, character: str) -> str:
        try:
            character.encode(self._stream.encoding, self._stream.errors or "strict")
        except UnicodeEncodeError:
            return character.encode("ascii", "backslashreplace").decode()
        return character

    @contextmanager
    def _unless_unread(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is left in the buffer would fail again when Python exits.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if error.errno not in _NO_READER:
                raise


@contextmanager
def tolerant_streams() -> Iterator[None]:
    """Put both streams behind `_Tolerant`. One that is closed from the start leads nowhere."""
    with (
        open(os.devnull, "w", encoding="utf-8") as nowhere,
        redirect_stdout(_Tolerant(sys.stdout or nowhere)),
        redirect_stderr(_Tolerant(sys.stderr or nowhere)),
    ):
        yield
