"""From a user's file to its text."""

import codecs
import hashlib
from pathlib import Path

from charset_normalizer import from_bytes

from reassess.errors import InputError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257"]


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """Return the content of a file of at most `limit_mb` megabytes."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file")
        if path.stat().st_size > limit_mb * 10**6:
            raise InputError(f"{path}: the file is larger than the limit of {limit_mb} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file ({error.strerror})") from None


def decode(content: bytes, path: Path) -> tuple[str, str]:
    """Return a file's text, and the name of its encoding.

    A code page can only be guessed, but a wrong guess changes accented letters and no digit.
    """
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:200]:
        first_is_high = content[:200:2].count(0) > content[1:200:2].count(0)
        encoding = "utf-16-be" if first_is_high else "utf-16-le"
    for candidate in [encoding] if encoding else ["utf-8", _code_page(content)]:
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff"), candidate
    raise InputError(f"{path}: this is not a text file; save it as UTF-8")


def _code_page(content: bytes) -> str:
    if content.isascii():
        return CODE_PAGES[0]
    matches = from_bytes(content[:100_000], cp_isolation=CODE_PAGES)
    best = matches.best()
    # Short tables fit many pages equally well; then the western one is the likeliest.
    tied = {
        name
        for match in matches
        if best is not None and match.chaos <= best.chaos
        for name in match.could_be_from_charset
    }
    return next((page for page in CODE_PAGES if page in tied), CODE_PAGES[0])


def checksum(path: Path) -> str:
    """Return the SHA-256 of a file."""
    return hashlib.sha256(path.read_bytes()).hexdigest()
