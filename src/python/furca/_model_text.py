"""A model file from Python's values."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterable, Mapping

from ._formulas import formula_text, is_symbolic, name_text

YAML_WORDS = {"inf": ".inf", "-inf": "-.inf"}


def _quoted(text: str) -> str:
    """JSON's strings are YAML's too, once they hold nothing that YAML takes for a line's end."""
    return re.sub("[\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda sign: f"\\u{ord(sign[0]):04x}",
                  json.dumps(text, ensure_ascii=False))


class ModelText:
    """YAML with one entry on each line, so that a line's number tells which one has a mistake."""

    def __init__(self, sections: Mapping[str, object], variables: Collection[object]) -> None:
        self._variables = variables
        self._lines: list[str] = []
        self._places: list[str] = []
        for section, content in sections.items():
            if isinstance(content, Mapping) and content:
                self._add(f"{section}:", section)
                for key, value in content.items():
                    name = self._key(key, section)
                    self._add(f"  {_quoted(name)}: {self._flow(value)}", f"{section}[{name!r}]")
            elif content is not None:
                self._add(f"{section}: {self._flow(content)}", section)

    def __str__(self) -> str:
        return "".join(line + "\n" for line in self._lines)

    def locate(self, message: str, file: str) -> str:
        """The program's message, with the argument in place of `file:line:column`."""
        start = re.match(re.escape(file) + r"(?::(\d+):\d+)?: ", message)
        if not start:
            return message
        line = int(start[1] or 0)
        place = f"{self._places[line - 1]}: " if 0 < line <= len(self._places) else ""
        return place + message[start.end():]

    def _add(self, line: str, place: str) -> None:
        self._lines.append(line)
        self._places.append(place)

    def _key(self, key: object, section: str = "") -> str:
        if isinstance(key, str):
            return key
        return formula_text(key) if section == "functions" else name_text(key)

    def _flow(self, value: object) -> str:
        if isinstance(value, Mapping):
            pairs = (f"{_quoted(self._key(key))}: {self._flow(one)}" for key, one in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, str):
            return _quoted(value)
        if isinstance(value, bool):
            return json.dumps(value)
        if isinstance(value, Iterable) and not is_symbolic(value):
            return "[" + ", ".join(map(self._flow, value)) + "]"
        text = formula_text(value, self._variables)
        return YAML_WORDS.get(text) or _quoted(text)
