"""The files beside a DBF table: its indexes, the mark of its code page, and the memo file with its long texts."""

from collections.abc import Iterable

MEMO_ENDINGS = (".fpt", ".dbt")
_ENDINGS = (*MEMO_ENDINGS, ".cdx", ".idx", ".mdx", ".ndx", ".ntx", ".cpg")


def is_companion(name: str) -> bool:
    return name.lower().endswith(_ENDINGS)


def tables_of_companions(names: Iterable[str]) -> dict[str, str]:
    """For each such file among these, the table that it belongs to. Indexes may have names of their own."""
    names = list(names)
    tables = {name.lower(): name for name in names if name.lower().endswith(".dbf")}
    by_folder = {key.rpartition("/")[0]: table for key, table in tables.items()}
    found = {}
    for name in filter(is_companion, names):
        key = name.lower()
        any_table = None if key.endswith(MEMO_ENDINGS) else by_folder.get(key.rpartition("/")[0])
        if table := tables.get(key.rpartition(".")[0] + ".dbf", any_table):
            found[name] = table
    return found
