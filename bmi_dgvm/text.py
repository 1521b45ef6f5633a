"""Reading text in any of the encodings that editors and spreadsheets save."""

import codecs
import gzip
from pathlib import Path

from bmi_dgvm.errors import InputError


def read_text(path: Path) -> str:
    """The text of a file, which may be gzipped, with plain spaces and line ends."""
    try:
        raw = path.read_bytes()
        text = _decode(gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw)
    except (OSError, EOFError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: bytes) -> str:
    encodings = (
        ("utf-16",) if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else ("utf-8-sig", "cp1252")
    )
    for encoding in encodings:
        try:
            if "\0" not in (text := raw.decode(encoding)):
                return text
        except UnicodeError:
            continue
    raise InputError("is not a text file that can be read. Save it as UTF-8")
