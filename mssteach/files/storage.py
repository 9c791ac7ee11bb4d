"""Bytes in and out: a limit on size, the text's encoding, and writing all or nothing."""

import codecs
import os
import re
import secrets
import shutil
import unicodedata
from pathlib import Path
from typing import NamedTuple

from mssteach import limits
from mssteach.model.checks import ModelError, check_limit, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    *(f"cp{number}" for number in range(1250, 1258)),
]
_WORD = rb"[^\s\d,;]*[\x80-\xff][^\s\d,;]*"
_LETTER = "À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœŠšŽž"  # Not ð, ý or þ, which are how Turkish letters show.
# Western text has accents here and there, and its symbols stand outside words.
_NOT_WESTERN = re.compile(
    f"[^\x00-\x7f\xa0–—]{{3}}|[^\x00-\x7f{_LETTER}\xa0–—‘’“”«»·×µ°][A-Za-z{_LETTER}]"
    f"|[^\x00-\x7f{_LETTER}\xa0–—‘’“”«»·×µ°²³¹€£§©®™±½¼¾ºª…•]|(?<![A-Za-z])[{_LETTER}]{{2}}(?![A-Za-z])"
)


class Upload(NamedTuple):
    """A file that is in memory already."""

    name: str
    content: bytes


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not Path(path).name:
        raise ModelError(f"{quoted(path)} is not a file name. Give one like 'plant.csv'.")
    return Path(os.path.expanduser(path))


def read_file(source: object) -> Upload:
    """The name and bytes of a path or an `Upload`."""
    if not isinstance(source, Upload):
        path = checked_path(source)
        try:
            with path.open("rb") as file:
                _check_size(str(source), os.fstat(file.fileno()).st_size)
                source = Upload(str(source), file.read(limits.BYTES + 1))
        except FileNotFoundError:
            folder = path.absolute().parent
            raise ModelError(
                f"There is no file {path.name!r} in {folder}. Check the name and the folder."
            ) from None
        except (OSError, UnicodeError) as error:
            raise ModelError(f"{source} cannot be read: {_reason(error)}.") from None
    _check_size(source.name, len(source.content))
    if not source.content.strip():
        raise ModelError(f"{source.name} is empty. Save or export it again.")
    return source


def write_file(path: object, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file whole."""
    target = Path(os.path.realpath(checked_path(path)))
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError("it is read-only, or not an ordinary file")
        file = draft.open("xb")
        try:
            with file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, UnicodeError) as error:
        raise ModelError(
            f"{path} cannot be written: {_reason(error)}. Check that the folder exists, "
            "and that no other program has the file open."
        ) from None


def decode(file: Upload, encoding: str | None = None) -> str:
    """The file's text, with plain line ends and without a byte-order mark or a code fence."""
    name = _encoding(file) if encoding is None else encoding
    try:
        text = file.content.decode(name)
    except (UnicodeError, LookupError, TypeError, ValueError):
        raise ModelError(
            f"{file.name} is not text in the encoding {quoted(name)}. Save it again as UTF-8, "
            "or name its encoding, like encoding='cp1252'."
        ) from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        return "\n" + text.rstrip().removesuffix("```").partition("\n")[2]
    return text


def plain(text: str) -> str:
    """Text as it looks: accents joined to their letters, single spaces, nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = re.sub("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad]", "", text)
        text = re.sub("[\x00-\x1f\x7f\ud800-\udfff]", " ", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def _encoding(file: Upload) -> str:
    content = file.content
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    start = content[:400]
    for name, zeros in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if zeros.count(0) > 0.6 * len(zeros):
            return name
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        return _code_page(file, error.start)
    return "utf-8"


def _code_page(file: Upload, position: int) -> str:
    """The Windows code page, where the text leaves little doubt."""
    from charset_normalizer import from_bytes

    if not _NOT_WESTERN.search(file.content.decode("cp1252", "replace")):
        return "cp1252"
    words = b" ".join(dict.fromkeys(re.findall(_WORD, _sample(file, position))))
    guesses = list(from_bytes(words, cp_isolation=_CODE_PAGES, threshold=0.1))
    is_clear = all(other.coherence + 0.2 <= guesses[0].coherence for other in guesses[1:])
    if len(words) >= 40 and guesses and is_clear:
        return guesses[0].encoding
    line = file.content.count(b"\n", 0, position) + 1
    raise ModelError(
        f"{file.name}, line {line}: this is not UTF-8 text, and its encoding is unclear. "
        "Save it as UTF-8 (Excel: 'CSV UTF-8'), or name the encoding, like encoding='cp1251'."
    )


def _sample(file: Upload, position: int) -> bytes:
    """Whole, short lines from the first one that is not UTF-8."""
    start = file.content.rfind(b"\n", 0, position) + 1
    lines = file.content[start : start + 20_000].splitlines()
    return b"\n".join(line for line in lines[:200] if len(line) < 500)


def _check_size(name: str, size: int) -> None:
    advice = f"Keep only the rows and columns of {name} that you need."
    check_limit(size, limits.BYTES, "The file has {} bytes", advice)


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
