"""A case file as read from disk, and the files that it names."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from fem.text import decode
from runner import limits
from runner.case.tree import Map, Node, Seq, Text, parse
from runner.errors import CaseError, Place, Problem, fault


def read_limited(path: Path, limit: int) -> str:
    """The text of a regular file. Raises ValueError with the reason if it cannot be had."""
    try:
        if not path.is_file():
            raise ValueError("it is not a regular file" if path.exists() else "there is no such file")
        if path.stat().st_size > limit:
            raise ValueError(f"it is larger than the limit of {limit:,} bytes")
        return decode(path.read_bytes())
    except OSError as error:
        raise ValueError(error.strerror) from None


@dataclass(frozen=True)
class Header:
    """What selecting and listing cases needs. It is read leniently, and is empty for a file that does not parse."""

    id: str = ""
    title: str = ""
    tags: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    id_place: Place = field(default_factory=Place)
    parsed: bool = False


@dataclass(frozen=True)
class Source:
    """`path` is as the user gave it. `copies` locates the named files when the case runs on another machine."""

    path: str
    text: str
    copies: Mapping[str, Path] | None = None

    @classmethod
    def read(cls, path: str) -> "Source":
        try:
            return cls(path, read_limited(Path(path), limits.CASE_BYTES))
        except ValueError as error:
            raise fault(Place(), f"cannot read the case: {error}") from None

    def locate(self, written: str) -> Path:
        """A file that the case names. Windows separators work on every system."""
        if self.copies is not None:
            return self.copies[written]
        folder = Path(self.path).parent
        return folder / (written if os.path.exists(folder / written) else written.replace("\\", "/"))

    def with_lines(self, problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
        """The problems in the file's order, each once and with its line."""
        lines = ["", *self.text.split("\n")]
        return tuple(replace(each, source_line="".join(lines[each.place.line :][:1])) for each in sorted(set(problems)))

    @property
    def name(self) -> str:
        """What reports call the case, even if it cannot be read."""
        return self.header.id or Path(self.path).stem

    @cached_property
    def header(self) -> Header:
        with suppress(CaseError):
            root = parse(self.text, [])
            top = {name.lower(): value for name, value in root.items()}
            names = top.get("parameters")
            return Header(
                "".join(_texts(top.get("id"))[:1]),
                "".join(_texts(top.get("title"))[:1]),
                _texts(top.get("tags")),
                tuple(map(str, names)) if isinstance(names, Map) else (),
                tuple(dict.fromkeys(_files(root))),
                top.get("id", root).place,
                parsed=True,
            )
        return Header()


def _texts(node: Node | None) -> tuple[str, ...]:
    return tuple(str(each).strip() for each in (node if isinstance(node, Seq) else [node]) if isinstance(each, Text))


def _files(node: Node) -> Iterator[str]:
    if isinstance(node, Map):
        for name, value in node.items():
            yield from [str(value)] if name.lower() == "file" and isinstance(value, Text) else _files(value)
    elif isinstance(node, Seq):
        for value in node:
            yield from _files(value)
