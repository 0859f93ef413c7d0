"""The sets that go into a sweep, and the table that comes out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas

from ._formulas import name_text
from ._options import File, Numbers, list_text, option, path_option, path_text
from ._program import run
from ._tables import read_table
from .errors import warn


def set_words(vary: Mapping[Any, Numbers | str] | None, sets: pandas.DataFrame | File | None,
              labels: Iterable[str], decimal: str | None, scratch: Path) -> list[str]:
    words = [f"--vary={name_text(name)}={grid if isinstance(grid, str) else list_text(grid)}"
             for name, grid in (vary or {}).items()]
    if isinstance(sets, pandas.DataFrame):
        if blank_rows := sets.isna().all(axis="columns").sum():
            warn(f"`sets` has rows without any value ({blank_rows} of {len(sets)}); they are "
                 "skipped, and the column `set` counts only the others")
        sets.to_csv(scratch / "sets.csv", index=False)
        sets, decimal = scratch / "sets.csv", "point"
    words += [f"--label={label}" for label in ([labels] if isinstance(labels, str) else labels)]
    return [*words, *path_option("sets", sets), *option("decimal", decimal)]


def read_sweep(folder: Path, sets: pandas.DataFrame | File | None = None) -> pandas.DataFrame:
    """Columns that are text in `sets` stay so."""
    columns = sets.items() if isinstance(sets, pandas.DataFrame) else ()
    texts = [str(name) for name, column in columns if column.dropna().map(type).eq(str).all()]
    return read_table((folder / "points.csv").read_bytes(), texts=texts)


def merge(folder: File) -> pandas.DataFrame:
    """The table of a sweep in a folder, as `Model.sweep` returns it.

    Raises `Error`, with the shares that are lacking, if the sweep is not finished.
    """
    run(["merge", path_text(folder)])
    return read_sweep(Path(path_text(folder)))
