"""A case file as plain data, with the line and the source of every entry."""

import operator
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ruamel.yaml import YAML
from ruamel.yaml.composer import Composer
from ruamel.yaml.error import MarkedYAMLError, StreamMark, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from reassess.checks import suggestion
from reassess.errors import InputError, warn
from reassess.files.encoding import decode, read_bytes
from reassess.files.numerals import is_numeral, quantity_in

#: The keys and list positions that lead to an entry.
Place: TypeAlias = tuple[str | int, ...]

SOURCES = ("paper", "standard", "measured", "drawing", "assumed", "fitted", "synthetic")
NEED_A_REASON = ("assumed", "fitted", "synthetic")
UNSTATED = "not stated"
QUALIFIER = re.compile(r",? (as drawn|characteristic|cube).*", re.IGNORECASE)
MAX_MB, MAX_DEPTH, MAX_ENTRIES = 1, 20, 50_000
MAX_UNFOLDED = 4 * MAX_MB * 10**6


class Entry(NamedTuple):
    """An entry is a value as the case file gives it, with its place and its source."""

    place: Place
    text: str
    source: str

    @property
    def key(self) -> Place:
        """Return the entry's place, where a list of plain values counts as one value."""
        return self.place[:-1] if isinstance(self.place[-1], int) else self.place


class Change(NamedTuple):
    """A change gives the key at a `place` another `text`, as if the case file said so.

    Bare numbers take the `unit`. `origin` says for a message where the change was written.
    """

    place: Place
    text: str
    unit: str = ""
    origin: str = "a change"


@dataclass
class Document:
    """A document holds a case file's content without its `source` keys.

    Values stay text until a field reads them.
    """

    path: Path
    encoding: str
    data: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    problems: list[tuple[Place, str]] = field(default_factory=list)
    #: The places of the keys that have nothing after their colon.
    blanks: list[Place] = field(default_factory=list)
    #: Where each change to the file's content came from.
    origins: dict[Place, str] = field(default_factory=dict)
    #: The number of characters read so far. Aliases can repeat a text without end.
    _unfolded: int = 0

    @contextmanager
    def checking(self, *place: str | int) -> Iterator[None]:
        """Note an `InputError` as a problem at `place`, and carry on."""
        try:
            yield
        except InputError as error:
            self.problems.append((place, str(error)))

    def note_faults(self, faults: Mapping[str, object]) -> None:
        """Note each way in which the structure at its mean values is not physical."""
        for fault in (fault for fault, present in faults.items() if present):
            self.problems.append((("structure",), f"{fault}; check the sizes and units"))

    def doubt(self, place: Place, why: str) -> None:
        """Warn of an entry that can be read but is probably wrong, with its line."""
        warn(f"{self._where(place, self.path.name)}: {dotted(place)}: {why}")

    def refuse_if_faulty(self, error: type[InputError] = InputError) -> None:
        """Raise one error that lists every problem, each with its line."""
        if self.problems:
            found = {
                (self._line(at), dotted(at), why, self._where(at, self.path))
                for at, why in self.problems
            }
            texts = (f"{where}: {at}{': ' * bool(at)}{why}" for _, at, why, where in sorted(found))
            raise error("\n".join(texts))

    def apply(self, change: Change) -> None:
        """Change a key, or add it. It keeps its source, and a size stays one `as drawn`."""
        place, text = change.place, change.text
        self.origins[place] = change.origin
        with self.checking(*place):
            holder = self.holder_of(place)
            old = holder.get(place[-1]) if isinstance(holder, dict) else holder[place[-1]]
            node = _compose(text, "the value") if text.startswith(("[", "{")) else _scalar(text)
            if isinstance(old, list) and isinstance(node, ScalarNode):
                node = SequenceNode("", [node], node.start_mark)
            _complete(node, change.unit, old)
            if re.match(r"[^\W\d]", old if isinstance(old, str) else "") and _is_exact(node):
                self.doubt(place, f"{node.value} takes the place of '{old}', and has no scatter")
            shared = [_shared(place, it.place) for it in self.entries]
            nearest = shared.index(max(shared))
            source = self.entries[nearest].source if max(shared) else UNSTATED
            lines, entries, self.entries = dict(self.lines), self.entries, []
            holder[place[-1]] = self._plain(node, place, source)
            kept = [it for it, keys in zip(entries, shared, strict=True) if keys < len(place)]
            self.lines, self.entries = lines, [*kept[:nearest], *self.entries, *kept[nearest:]]
            self.lines.setdefault(place, self._line(place))
            self.blanks = [
                it for it in self.blanks if _shared(place, it) < min(len(it), len(place))
            ]

    def holder_of(self, place: Place) -> Any:
        """Return the block or the list that holds a place. Blocks that are missing are added."""
        holder = self.data
        for depth, key in enumerate(place):
            if not isinstance(holder, list if isinstance(key, int) else dict):
                kinds: dict[type, str] = {list: "a list", dict: "a block"}
                given = kinds.get(type(holder), f"'{holder}'")
                raise InputError(
                    f"{dotted(place[:depth])} is {given} in {self.path.name}, and so has no "
                    f"{dotted((key,))}"
                )
            if isinstance(key, int) and not 0 <= key < len(holder):
                raise InputError(
                    f"{self.path.name} has {len(holder)} in {dotted(place[:depth])}, counted from 1"
                )
            if depth < len(place) - 1:
                if isinstance(holder, dict) and holder.get(key) is None:
                    holder[key] = [] if isinstance(place[depth + 1], int) else {}
                holder = holder[key]
        return holder

    def _where(self, place: Place, file: object) -> str:
        # A variable's fault is noted at the variable, whichever of its keys has changed.
        changed = (
            origin
            for at, origin in self.origins.items()
            if place[: len(at)] == at or (at[0] == "variables" and place == at[:2])
        )
        return next(changed, f"{file}, line {self._line(place)}")

    def _line(self, place: Place) -> int:
        known = (place[:end] for end in range(len(place), 0, -1) if place[:end] in self.lines)
        return self.lines.get(next(known, ()), 1)

    def _plain(self, node: Node, place: Place, source: str) -> object:
        self.lines.setdefault(place, node.start_mark.line + 1)
        self._unfolded += len(node.value) + len(source) // 100 + 1
        if len(place) > MAX_DEPTH or len(self.lines) > MAX_ENTRIES or self._unfolded > MAX_UNFOLDED:
            raise _too_large(self.path)
        if isinstance(node, SequenceNode):
            return [self._plain(item, (*place, i), source) for i, item in enumerate(node.value)]
        if isinstance(node, MappingNode):
            return self._mapping(node, place, source)
        if str(node.tag).endswith(":null"):
            self.blanks += [place] * (not node.value)
            return None
        self.entries.append(Entry(place, node.value.strip(), source))
        return node.value.strip()

    def _mapping(self, node: MappingNode, place: Place, source: str) -> object:
        children: dict[str, Node] = {}
        for key, child in self._merged(node):
            name = self._word(key, "a key")
            if name in children:
                first = self.lines[*place, name]
                self.problems.append(((*place, name), f"is given on line {first} too; keep one"))
            children[name], self.lines[*place, name] = child, key.start_mark.line + 1
        if "source" in children:
            source = self._source(
                self._word(children.pop("source"), "a source"), (*place, "source")
            )
            if list(children) == ["value"]:
                return self._plain(children["value"], place, source)
        return {
            name: self._plain(child, (*place, name), source) for name, child in children.items()
        }

    def _merged(self, node: MappingNode) -> list[tuple[Node, Node]]:
        """Return a block's keys and values, after those that it takes from another by `<<`."""
        self._unfolded += len(node.value)
        if self._unfolded > MAX_UNFOLDED:
            raise _too_large(self.path)
        own = [(key, child) for key, child in node.value if key.value != "<<"]
        for key, other in (pair for pair in node.value if pair[0].value == "<<"):
            if not isinstance(other, MappingNode):
                line = key.start_mark.line + 1
                raise InputError(
                    f"{self.path}, line {line}: `<<` takes one block, as in `<<: *bar`"
                )
            given = {self._word(name, "a key") for name, _ in own}
            own[:0] = [it for it in self._merged(other) if self._word(it[0], "a key") not in given]
        return own

    def _word(self, node: Node, what: str) -> str:
        if not isinstance(node.value, str):
            line = node.start_mark.line + 1
            raise InputError(
                f"{self.path}, line {line}: {what} is plain text, and no list or block"
            )
        self._unfolded += len(node.value)
        return node.value.strip()

    def _source(self, text: object, place: Place) -> str:
        match = re.fullmatch(r"(\w+)\s*(?:\((.+)\))?", str(text).strip(), re.DOTALL)
        if match is None:
            self.problems.append((place, "write a source as in 'assumed (the reason)'"))
        elif match[1] not in SOURCES:
            self.problems.append((place, f"unknown source; {suggestion(match[1], SOURCES)}"))
        elif match[1] in NEED_A_REASON and not match[2]:
            self.problems.append((place, f"say why or how, as in '{match[1]} (...)'"))
        return " ".join(str(text).split())


class _Counting(Composer):
    """This composer gives up on a file with too many entries before it has read them all."""

    nodes = 0

    def compose_node(self, parent: object, index: object) -> object:
        self.nodes += 1
        if self.nodes > 2 * MAX_ENTRIES:
            raise RecursionError
        return super().compose_node(parent, index)


def read_document(path: Path) -> Document:
    """Parse the YAML into nodes only, so that no tag in it can construct anything."""
    text, encoding = decode(read_bytes(path, MAX_MB), path)
    root = _compose(text, path)
    if not isinstance(root, MappingNode):
        raise InputError(f"{path}: a case file holds keys such as 'format: 1' and 'structure:'")
    document = Document(path, encoding)
    try:
        document.data = document._plain(root, (), UNSTATED)
    except RecursionError:
        raise InputError(f"{path}: an alias points to the block that holds it") from None
    if not isinstance(document.data, dict):
        raise InputError(f"{path}: a case file holds keys such as 'format: 1' and 'structure:'")
    return document


def _compose(text: str, path: Path | str) -> Node:
    try:
        reader = YAML(typ="safe", pure=True)
        reader.Composer = _Counting
        with warnings.catch_warnings(action="ignore"):  # of an anchor that is used twice
            root: Node = reader.compose(text.replace("\u00a0", " "))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise InputError(
            f"{path}, line {mark.line + 1}: not valid YAML ({error.problem}); "
            "indent with spaces, close every bracket, and quote text that holds ': '"
        ) from None
    except (YAMLError, ValueError, AssertionError, OverflowError) as error:
        raise InputError(f"{path}: not valid YAML ({str(error).partition(chr(10))[0]})") from None
    except RecursionError:
        raise _too_large(path) from None
    return root


def _scalar(text: str) -> Node:
    return ScalarNode("", text, StreamMark("", 0, 0, 0))


def _complete(node: Node, unit: str, old: object) -> None:
    """Give bare numbers their unit, and quantities the words that followed the `old` one."""
    if isinstance(node, SequenceNode):
        for item in node.value:
            _complete(item, unit, old[0] if isinstance(old, list) and old else None)
    elif isinstance(node, ScalarNode):
        if unit and is_numeral(node.value):
            node.value += f" {unit}"
        if (words := QUALIFIER.search(str(old))) and re.match(r"[\d.]", node.value):
            node.value += words[0] * (not QUALIFIER.search(node.value))


def _is_exact(node: Node) -> bool:
    return isinstance(node, ScalarNode) and bool(is_numeral(node.value) or quantity_in(node.value))


def _shared(first: Place, second: Place) -> int:
    """Return the number of keys with which two places both begin."""
    return len(list(takewhile(bool, map(operator.eq, first, second))))


def place_of(key: str) -> Place:
    """Return the place that a key such as `structure.bars[2].area` names, counted from 1."""
    parts = re.findall(r"\[(\d+)\]|([^.\[\]]+)", key)
    return tuple(int(number) - 1 if number else word for number, word in parts)


def dotted(place: Place) -> str:
    """Return a place as users read it, with lists counted from 1: `structure.bars[2].area`."""
    parts = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place)
    return "".join(parts).strip(".")


def _too_large(path: Path | str) -> InputError:
    return InputError(
        f"{path}: a case may nest {MAX_DEPTH} deep and hold {MAX_ENTRIES} entries; "
        "put long lists in a table of their own"
    )
