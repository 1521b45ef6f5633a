"""The kinds of value that keys of the configuration take."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.in_memory import InMemory

T = TypeVar("T")


def overlaid(*sets: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Parameters by PFT, group or section, the later over the earlier."""
    words = dict.fromkeys(word for values in sets for word in values)
    return {word: {k: v for values in sets for k, v in values.get(word, {}).items()} for word in words}


def beside_config(path: Path, info: ValidationInfo) -> Path:
    """A path of the config as an absolute one."""
    try:
        return Path((info.context or {}).get("folder", ""), path.expanduser()).absolute()
    except RuntimeError:
        raise InputError(f"there is no home folder {path.parts[0]}. Your own is written ~/") from None


def as_list(given: Any) -> list[Any]:
    """A list, or one item as a list."""
    return given if isinstance(given, list) else [given]


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"expected a number, not {str(value).lower()}")
    return value


Number = Annotated[float, BeforeValidator(_no_truth_value)]
Count = Annotated[int, BeforeValidator(_no_truth_value)]
Share = Annotated[Number, Field(ge=0, le=1)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-360, le=360)]
File = Annotated[Path, AfterValidator(beside_config)]
Data = Annotated[
    InMemory,
    PlainValidator(lambda given: InMemory.of(given, "forcing.data")),
    PlainSerializer(InMemory.describe),
]
Several = Annotated[list[T], BeforeValidator(as_list), Field(min_length=1)]
"""A list, or one item without brackets."""
ByPft = Annotated[
    dict[str, T], BeforeValidator(lambda v: v if isinstance(v, dict) else {"all": v}), Field(min_length=1)
]
"""Values by PFT, by group or for "all"; or one value for all."""
Period = Annotated[str, AfterValidator(lambda text: str(Duration.parse(text)))]
Yearly = Annotated[dict[int, Number], Field(min_length=1)] | File
"""Values by year, or a table of them."""
PftOrder = str | list[str | None]
