"""The program's CSV files as DataFrames."""

from __future__ import annotations

import io
from collections.abc import Collection

import pandas


def read_table(content: bytes, names: Collection[str] = (),
               texts: Collection[str] = ()) -> pandas.DataFrame:
    """Numbers read back exactly. `names` are the model's, after which furca's own columns rank.

    The columns `texts` stay text, though they may look like numbers.
    """
    stable = "stable"
    while stable in names:
        stable += "_"
    # Only an empty cell is missing: "NA" may be a label.
    table = pandas.read_csv(io.BytesIO(content), float_precision="round_trip",
                            keep_default_na=False, na_values=[""], low_memory=False,
                            dtype=dict.fromkeys(texts, str))
    # A column of whole values, or of none, is still one of real numbers.
    kinds = {name: "float64" for name in names if name in table and table[name].dtype != "float64"}
    if stable in table and table[stable].dropna().map(type).eq(bool).all():
        kinds[stable] = "boolean"
    for name, kind in kinds.items():
        table[name] = table[name].astype(kind)
    return table
