"""What pydantic finds wrong with a config, in our own words."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

_EXPECTED = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "string": "a word or some text",
    "path": "the path of a file",
    "list": "a list",
    "tuple": "a list",
    "dict": "keys with values",
    "model": "keys with values",
    "literal": "{expected}",
    "greater_than_equal": "a number of at least {ge}",
    "greater_than": "a number greater than {gt}",
    "less_than_equal": "a number of at most {le}",
    "less_than": "a number less than {lt}",
    "too_short": "at least {min_length} item(s)",
    "too_long": "at most {max_length} item(s)",
}
"""By how the type of pydantic's error starts."""


def explain(error: ValidationError) -> str:
    """A line for each key that is wrong."""
    problems: dict[str, str] = {}
    for problem in error.errors():
        # Leave out the labels that pydantic gives to the members of a union.
        keys = [
            str(key)
            for key in problem["loc"]
            if not re.search(r"\[|^(str|int|word|number|map|constrained-\w+)$", str(key))
        ]
        problems.setdefault(
            ".".join(keys), _in_words(problem["type"], problem["input"], problem.get("ctx", {}))
        )
    return "\n".join(f"{key}: {text}" if key else text for key, text in problems.items())


def _in_words(kind: str, given: Any, context: Mapping[str, Any]) -> str:
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "it is needed, and not given"
    shown = (
        str(given).lower() if isinstance(given, bool) else "nothing" if given is None else reprlib.repr(given)
    )
    limits = {key: f"{value:g}" if isinstance(value, float) else value for key, value in context.items()}
    for start, expected in _EXPECTED.items():
        if kind.startswith(start):
            is_misread = start == "string" and isinstance(given, bool)
            hint = ". YAML reads yes, no, on and off so: put the word in quotes" if is_misread else ""
            return f"expected {expected.format(**limits)}, not {shown}{hint}"
    return f"{shown} cannot be used here"
