"""From a YAML file to a validated `Config`."""

import os
import re
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import yaml
from pydantic import ValidationError

from bmi_dgvm.config.calibration import Calibration
from bmi_dgvm.config.problems import explain
from bmi_dgvm.config.schema import Config
from bmi_dgvm.config.section import Section
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.text import read_text

_PACKAGE = Path(__file__).parents[1]
SHIPPED = _PACKAGE / "cfg" if (_PACKAGE / "cfg").is_dir() else _PACKAGE.parent / "cfg"
"""The ready-made configs and PFT tables: inside the package in a wheel, and beside it in a checkout."""

S = TypeVar("S", bound=Section)
ConfigLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
"""The path of a YAML config, or a dict with the same keys."""

MOST_BYTES, MOST_DEPTH, MOST_VALUES = 8_000_000, 30, 2_000_000
"""The limits of a YAML file. Values are counted with every alias written out."""
_TAG = "tag:yaml.org,2002:"


class _Loader(yaml.SafeLoader):
    """YAML with plain decimal numbers (1e-3 and 0850 among them), dates left as text, and no repeated key."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = 0
        self._extents: dict[int, tuple[int, int]] = {}
        """The values under each finished node, and its height."""

    def compose_node(self, parent: yaml.Node | None, index: Any) -> Any:
        is_alias, line = self.check_event(yaml.AliasEvent), self.line + 1
        self._depth += 1
        node = super().compose_node(parent, index) if self._depth <= MOST_DEPTH else None
        self._depth -= 1
        if node is not None and not is_alias:
            items = [] if isinstance(node, yaml.ScalarNode) else node.value
            parts = [
                self._extents[id(child)]
                for item in items
                for child in (item if isinstance(item, tuple) else [item])
            ]
            self._extents[id(node)] = (
                1 + sum(child[0] for child in parts),
                1 + max((child[1] for child in parts), default=0),
            )
        values, height = self._extents.get(
            id(node), (0, MOST_DEPTH + 1)
        )  # or else an alias inside its own anchor
        if self._depth + height > MOST_DEPTH:
            raise InputError(f"line {line}: it is nested more than {MOST_DEPTH} deep")
        if values > MOST_VALUES:
            raise InputError(f"line {line}: with its aliases written out it has over {MOST_VALUES:,} values")
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, value in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.tag in (_TAG + "bool", _TAG + "null"):  # a species may well be called No
                    key.tag = _TAG + "str"
                if key.value.lower() == "alive":  # and a status Yes
                    for word in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                        word.tag = word.tag.replace(_TAG + "bool", _TAG + "str")
                if key.value in seen:
                    raise InputError(f"line {key.start_mark.line + 1}: {key.value!r} is repeated. Keep one")
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {
    first: [rule for rule in rules if rule[0].removeprefix(_TAG) not in ("timestamp", "int", "float")]
    for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
_Loader.add_implicit_resolver(_TAG + "int", re.compile(r"^[-+]?\d{1,18}$"), "-+0123456789")
_Loader.add_implicit_resolver(
    _TAG + "float", re.compile(r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"), "-+.0123456789"
)
_Loader.add_constructor(_TAG + "int", lambda _, node: int(node.value))


def read_yaml(path: Path) -> Any:
    """The contents of a YAML file, in any of the encodings that editors save."""
    try:
        text = read_text(path, MOST_BYTES)
        if not re.search(
            r"^ +[^\s#]", text, re.MULTILINE
        ):  # with both tabs and spaces, indents are ambiguous
            text = text.replace("\t", "  ")
        return yaml.load(re.sub(r"(?<=[^\s])[ \t]*\t[ \t]*", " ", text), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        problem = (
            "indent with spaces or with tabs, not both" if r"'\t'" in str(error.problem) else error.problem
        )
        raise InputError(f"{line}not valid YAML: {problem}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, TypeError, AttributeError, KeyError):
        raise InputError("is not a YAML text file") from None


def read_config(path: Path) -> Config:
    """The config in a YAML file. Its paths, which are relative to the file, become absolute."""
    with concerning(path):
        contents = read_yaml(path)
        if contents is None:
            raise InputError("is empty. 'bmi-dgvm example' writes a config to start from")
        return _validated(contents, path.absolute().parent)


def load_config(given: ConfigLike) -> tuple[Config, Path | None]:
    """A config from a path or a dict, and its file if it has one.

    A dict's paths start at the working folder.
    """
    if isinstance(given, Mapping):
        return _validated(_plain(given), Path.cwd()), None
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a config is the path of a YAML file, or a dict; not {type(given).__name__}")
    return read_config(Path(given)), Path(given)


def load_calibration(given: ConfigLike) -> tuple[Calibration, list[Config]]:
    """A calibration from a path or a dict, and the config of each of its cases."""
    if not isinstance(given, Mapping | str | os.PathLike):
        raise InputError(f"a calibration is the path of a YAML file, or a dict; not {type(given).__name__}")
    path = None if isinstance(given, Mapping) else Path(given)
    folder, configs = path.absolute().parent if path else Path.cwd(), []
    with concerning(path):
        calibration = _as_section(Calibration, read_yaml(path) if path else _plain(given), folder)
        for number, case in enumerate(calibration.cases):
            with concerning(f"cases.{number}.config"):
                is_path = isinstance(case.config, str)
                configs.append(
                    read_config(folder / case.config) if is_path else _validated(case.config, folder)
                )
    return calibration, configs


def _plain(value: Any, key: object = None) -> Any:
    """Python's and NumPy's values as YAML would have given them. A Dataset or DataFrame is kept."""
    if key == "data" or (key in ("tower", "table") and hasattr(value, "columns")):
        return value
    if isinstance(value, Mapping):
        return {_plain(name): _plain(item, name) for name, item in value.items()}
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").item()
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def _validated(contents: Any, folder: Path) -> Config:
    if isinstance(contents, dict) and isinstance(path := contents.get("parameters"), str):
        contents = contents | {"parameters": _parameters_in(folder / path)}
    return _as_section(Config, contents, folder)


def _as_section(section: type[S], contents: Any, folder: Path) -> S:
    try:
        return section.model_validate(contents, context={"folder": folder})
    except ValidationError as error:
        raise InputError(explain(error)) from None


def _parameters_in(path: Path) -> Any:
    """The parameters in a file of their own, such as `bmi-dgvm calibrate` writes."""
    with concerning(f"parameters: {path}"):
        contents = read_yaml(path)
        if not isinstance(contents, dict):
            raise InputError("it holds no parameters")
    return contents.get("parameters", contents)
