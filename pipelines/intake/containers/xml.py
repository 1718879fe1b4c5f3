"""XML read as a stream, with no entities and nothing fetched."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from pipelines.errors import RefusalError
from pipelines.intake.containers import encoding as encodings


def undeclared_encoding(path: Path) -> str | None:
    """A file with no declaration that an editor saved in a code page does not say so."""
    with path.open("rb") as stream:
        if b"encoding=" in stream.read(100):
            return None
    found = encodings.detect(path)
    return None if found.startswith("utf") else found


def whole_number(text: str | None) -> int:
    """Of an attribute; 0 if it is missing or no number."""
    return int(text) if text and re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else 0


def parsed(
    source: Path | bytes,
    file: str,
    encoding: str | None,
    event: str,
    tag: str | list[str] | None,
    *,
    has_long_texts: bool = False,
) -> Iterator[etree._Element]:
    """`has_long_texts` lifts the parser's limit of 10 MB on a text. Give it only for XML that has no document type."""
    with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as stream:
        try:
            for _, element in etree.iterparse(
                stream,
                events=(event,),
                tag=tag,
                encoding=encoding,
                resolve_entities=False,
                load_dtd=False,
                no_network=True,
                remove_comments=True,
                remove_pis=True,
                huge_tree=has_long_texts,
            ):
                yield element
        except etree.XMLSyntaxError as error:
            cause = error.msg.partition("Bytes:")[0].strip()[:200]
            raise RefusalError("intake.bad_xml", file=file, line=error.lineno or 1, cause=cause) from None
        except LookupError:
            raise RefusalError("intake.unknown_encoding", encoding=encoding) from None
