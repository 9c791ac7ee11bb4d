"""The grammar of a structure. The text is parsed, and never run as Python.

part    = [count "*"] (name | kind "(" parts ")")
kind    = series | parallel | best_of
special = k_out_of_n(k, parts) | from_paths(vectors, parts) | from_cuts(vectors, parts)
        | network(source, sink, node -> node: part, node <-> node: part, node: part,
                  flow=False, ...)
coupled = standby(parts, running=n, dormant_failure=rates, switch=p)
        | shared_repair(part, crews=n) | common_cause(part, [names], beta=b)
"""

import difflib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from mssteach import limits
from mssteach.files.lifetime_text import read_number
from mssteach.files.storage import plain
from mssteach.model.checks import ModelError, check_limit, quoted

# Each coupling's arguments after its parts, and an example.
COUPLINGS = {
    "standby": (("running", "dormant_failure", "switch"), "(A, B, running=1, switch=0.95)"),
    "shared_repair": (("crews",), "(parallel(A, B), crews=1)"),
    "common_cause": (("names", "beta"), "(parallel(A, B), [A, B], beta=0.1)"),
}
_JOINS = ("series", "parallel", "best_of", "k_out_of_n", "network", "from_paths", "from_cuts")
KINDS = (*_JOINS, *COUPLINGS)

_TOKEN = re.compile(
    r"""\s*+(?:(?P<mark><->|->|[][(){},:*×→↔])
    |(?P<quoted>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|[“„][^“”]*+[“”]|‘[^’]*+’)
    |(?P<word>(?!['“„‘])(?:(?!<?->)[^][(){},:*×→↔"\n])++)
    |(?P<other>.)|(?P<end>\Z))""",
    re.VERBOSE | re.DOTALL,
)
_SAME = {"×": "*", "→": "->", "↔": "<->"}
_CLOSE = {"(": ")", "[": "]", "{": "}"}
Item = TypeVar("Item")


class Part(NamedTuple):
    """A name, or a block with its `parts` and whatever else its kind needs."""

    name: str
    start: int
    parts: tuple["Part", ...] = ()
    detail: Any = None
    copies: int | None = None


class _Token(NamedTuple):
    kind: str  # A mark stands for itself.
    text: str
    start: int


@dataclass
class _Reader:
    text: str
    tokens: Iterator[_Token]
    next: _Token

    def take(self, *kinds: str, wanted: str) -> _Token:
        token = self.next
        if token.kind not in kinds:
            found = "the end" if token.kind == "end" else quoted(token.text)
            raise error_at(self.text, token.start, f"expected {wanted}, but found {found}.")
        self.next = next(self.tokens, token)
        return token

    def skip(self, kind: str) -> bool:
        return self.next.kind == kind and bool(self.take(kind, wanted=kind))

    def name(self, wanted: str) -> _Token:
        return self.take("word", "quoted", wanted=wanted)

    def items(self, close: str, read: Callable[[], Item]) -> list[Item]:
        items = []
        while not self.skip(close):
            items.append(read())
            if self.next.kind != close:
                self.take(",", wanted=f"a comma or {close!r}")
        return items

    def number(self) -> float:
        token = self.take("word", wanted="a number")
        if not re.fullmatch(r"(\d++\.?\d*+|\.\d++)([eE][-+]?\d++)?", token.text):
            raise error_at(self.text, token.start, f"{quoted(token.text)} is not a number.")
        return float(token.text)

    def listed(self, read: Callable[[], Item]) -> list[Item]:
        opening = self.take("[", "(", wanted="vectors like [(1, 0), (0, 1)]")
        return self.items(_CLOSE[opening.kind], read)


def parse(text: object) -> Part:
    """The tree that the text describes."""
    if not isinstance(text, str) or not text.strip():
        raise ModelError(
            f"The structure is {quoted(text)}. Give it as text, like 'series(parallel(A, B), C)'."
        )
    tokens = _tokens(text)
    reader = _Reader(text, tokens, next(tokens))
    part = _part(reader, 0)
    reader.take("end", wanted="the end (join several parts with series or parallel)")
    return part


def error_at(text: str, start: int, cause: str) -> ModelError:
    line = f"line {text.count(chr(10), 0, start) + 1}, " if "\n" in text.strip() else ""
    return ModelError(
        f"Structure, {line}character {start - text.rfind(chr(10), 0, start)}: {cause}"
    )


def name_text(name: str) -> str:
    """A name as a structure spells it.

    >>> print(name_text("pump#2"), name_text("Feed pump"))
    pump#2 'Feed pump'
    """
    if re.fullmatch(r"[^\W\d][\w#]*", name) and plain(name) == name:
        return name
    escaped = re.sub(r"['\\]", r"\\\g<0>", name)
    return "'" + re.sub("[\x00-\x1f\x7f]", lambda c: f"\\u{ord(c[0]):04x}", escaped) + "'"


def _tokens(text: str) -> Iterator[_Token]:
    for count, found in enumerate(_TOKEN.finditer(text)):
        check_limit(count, limits.SYMBOLS, "The structure has {} symbols or more", "Use copies.")
        kind = str(found.lastgroup)
        value, start = found[kind], found.start(kind)
        if kind == "other":
            raise error_at(text, start, f"the quotation mark {value} is never closed.")
        if kind == "mark":
            kind = _SAME.get(value, value)
        elif kind == "quoted":
            value = re.sub(r"""\\(?:(['"\\])|u([0-9a-fA-F]{4}))""", _unescaped, value[1:-1])
        else:
            value = plain(value)
        if value or kind != "word":
            yield _Token(kind, value, start)


def _unescaped(found: re.Match[str]) -> str:
    return found[1] or chr(int(found[2], 16))


def _part(reader: _Reader, depth: int) -> Part:
    wanted = "a component's name or a block like series(A, B)"
    token, copies = reader.name(wanted), None
    if reader.skip("*"):
        if not re.fullmatch("[1-9][0-9]{0,17}", token.text):
            cause = f"{quoted(token.text)} is not a number of copies. Write them like 3 * Pump."
            raise error_at(reader.text, token.start, cause)
        copies, token = int(token.text), reader.name(wanted)
    if not reader.skip("("):
        return Part(token.text, token.start, copies=copies)
    kind = re.sub("[ -]", "_", token.text.lower())
    if kind not in KINDS:
        close = difflib.get_close_matches(kind[:30], KINDS, 1)
        advice = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(KINDS)}."
        cause = f"{quoted(token.text)} is not a kind of block. {advice} A name with brackets"
        raise error_at(reader.text, token.start, f"{cause} needs quotation marks.")
    advice = "Put blocks of one kind side by side: series(A, B, C), not nested pairs."
    check_limit(depth + 1, limits.DEPTH, "The structure is nested {} deep or more", advice)
    if kind in COUPLINGS:
        return _coupled(reader, Part(kind, token.start, copies=copies), depth)
    detail = _detail(reader, kind)
    if detail is not None:
        reader.take(",", wanted=f"a comma, and then the parts of the {kind}")

    def member() -> Part | None:
        if kind == "network":
            first = reader.name("a link like in -> out: Pump")
            option = re.fullmatch("flow ?= ?(true|false)", first.text.lower())
            if option and reader.next.kind in (",", ")"):
                detail["flow"] = option[1] == "true"
                return None
            mark = reader.take("->", "<->", ":", wanted="-> or <-> between a link's two nodes").kind
            far = None if mark == ":" else reader.name("a node").text
            detail["places"].append((first.text, mark, far))
            if far is not None:
                reader.take(":", wanted="a colon, and then the link's component")
        return _part(reader, depth + 1)

    parts = [part for part in reader.items(")", member) if part]
    if not parts:
        raise error_at(reader.text, token.start, f"{kind} has nothing to join. Name its parts.")
    return Part(kind, token.start, tuple(parts), detail, copies)


def _coupled(reader: _Reader, block: Part, depth: int) -> Part:
    """A standby's units, or another coupling's one part, and then the arguments by name."""
    kind, parts, given = block.name, list[Part](), dict[str, Any]()
    keys, example = COUPLINGS[kind]

    def misuse(start: int, cause: str) -> ModelError:
        return error_at(reader.text, start, f"{cause} Write it like {kind}{example}.")

    def number() -> float:
        token = reader.take("word", wanted="a number")
        try:
            value = read_number(token.text)
        except ModelError:
            raise misuse(token.start, f"expected a number, not {quoted(token.text)}.") from None
        return int(value) if value.is_integer() and abs(value) < 1e15 else value

    def name() -> str:
        token = reader.name("a component's name")
        if reader.next.kind in ("*", "("):
            raise misuse(token.start, "only names go here, and one stands for all its copies.")
        return token.text

    def argument() -> None:
        token = reader.next
        if token.kind == "word" and "=" in token.text:
            word, _, value = token.text.partition("=")
            key = re.sub("[ -]", "_", word.strip().lower())
            if key not in keys:
                cause = f"{kind} has no {quoted(word.strip())}, only {', '.join(keys)}."
                raise misuse(token.start, f"{cause} A name with = needs quotation marks.")
            reader.next = token._replace(text=value.strip())
            if not value:
                reader.skip("word")
        elif not parts or (kind == "standby" and not given):
            parts.append(_part(reader, depth + 1))
            return
        elif kind == "standby" or len(given) == len(keys):
            cause = f"{quoted(token.text)} is one argument too many. Decimals take a point."
            raise misuse(token.start, cause)
        else:
            key = keys[len(given)]
        if key in given:
            raise misuse(token.start, f"{key} is given twice.")
        read = name if key == "names" else number
        is_list = key in ("names", "dormant_failure") and reader.next.kind in ("[", "(")
        given[key] = reader.listed(read) if is_list else [read()] if key == "names" else read()

    reader.items(")", argument)
    if not parts:
        raise misuse(block.start, f"{kind} has nothing to join.")
    if kind == "common_cause" and len(given) < len(keys):
        raise misuse(block.start, "common_cause needs a block, the names that it strikes and beta.")
    return block._replace(parts=tuple(parts), detail=given)


def _detail(reader: _Reader, kind: str) -> Any:
    """What comes before a block's parts."""

    def vectors() -> list[list[float]]:
        return reader.listed(lambda: reader.listed(reader.number))

    def level() -> tuple[float, list[list[float]]]:
        key = reader.number()
        reader.take(":", wanted="a colon, and then the level's vectors")
        return key, vectors()

    if kind == "k_out_of_n":
        k = reader.number()
        return int(k) if k.is_integer() else k
    if kind == "network":
        source = reader.name("the source node").text
        reader.take(",", wanted="a comma: a network starts with its source and its sink")
        return {"ends": (source, reader.name("the sink node").text), "places": [], "flow": True}
    if kind in ("from_paths", "from_cuts"):
        start = reader.next.start
        pairs = reader.items("}", level) if reader.skip("{") else [(1.0, vectors())]
        if len(dict(pairs)) < len(pairs):
            raise error_at(reader.text, start, "a level is listed twice. Join its vectors.")
        return dict(pairs)
    return None
