"""Reading text in any of the encodings that editors and spreadsheets save."""

import codecs
import gzip
import zlib

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.in_memory import DataFile, InMemory

MOST_BYTES = 2_000_000_000


def read_text(path: DataFile, most_bytes: int = MOST_BYTES) -> str:
    """The text of a file, which may be gzipped, with plain spaces and line ends."""
    if isinstance(path, InMemory):
        return path.content.decode("utf-8").replace("\r\n", "\n")
    try:
        with path.open("rb") as file:
            source = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            raw = bytearray()
            while len(raw) <= most_bytes and (more := source.read(2**22)):
                raw += more
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(raw) > most_bytes:
        raise InputError(f"is larger than the {most_bytes / 1e6:,.0f} MB that such a file may have")
    text = _decode(bytes(raw))
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: bytes) -> str:
    encodings = (
        ("utf-16",) if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else ("utf-8-sig", "cp1252")
    )
    if 0 in raw[:2]:  # UTF-16 with no mark
        encodings = ("utf-16-le" if raw[0] else "utf-16-be",)
    for encoding in encodings:
        try:
            if "\0" not in (text := raw.decode(encoding)):
                return text
        except UnicodeError:
            continue
    raise InputError("is not a text file that can be read. Save it as UTF-8")
