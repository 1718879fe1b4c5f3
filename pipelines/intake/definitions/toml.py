"""Definitions that people write: TOML files and forms, checked against a model."""

import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from pipelines.errors import RefusalError
from pipelines.intake.containers import encoding
from pipelines.intake.containers.files import check_file
from pipelines.messages import Message, topic

_LARGEST_MB = 5


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


_Model = TypeVar("_Model", bound=Section)


def read_toml(path: Path, file: str) -> dict[str, Any]:
    check_file(path, file)
    if path.stat().st_size > _LARGEST_MB << 20:
        raise RefusalError("intake.too_large", file=file, limit=_LARGEST_MB)
    try:
        return tomllib.loads(path.read_text(encoding=encoding.detect(path)))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise RefusalError("intake.not_toml", file=file, cause=str(error)) from None


def read_optional_toml(path: Path) -> dict[str, Any]:
    """Empty where there is no such file. One that is there and cannot be read is refused."""
    if path.exists() or path.is_symlink():
        return read_toml(path, path.name)
    if path.with_name(f"{path.name}.txt").exists():
        raise RefusalError("intake.saved_as_txt", file=path.name)
    return {}


def checked(model: type[_Model], table: dict[str, Any], file: str) -> _Model:
    """A refusal names the first field that is wrong."""
    try:
        return model.model_validate(table)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        problem = error["type"] if f"problem.{error['type']}" in topic("intake") else "other"
        limit = next((value for value in error.get("ctx", {}).values() if isinstance(value, int | float)), None)
        cause = Message(f"intake.problem.{problem}", value=str(error["input"])[:60], limit=limit)
        raise RefusalError("intake.bad_field", file=file, field=".".join(map(str, error["loc"])), cause=cause) from None


def toml_bytes(definition: Section) -> bytes:
    import tomli_w

    return tomli_w.dumps(definition.model_dump(mode="json", exclude_none=True)).encode()
