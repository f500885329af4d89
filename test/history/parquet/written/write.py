"""Writes the synthetic prices beside it, in layouts that DuckDB does not write. Needs pyarrow and polars."""
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

here = Path(__file__).parent
# The same rows as `expected` in ../prices.test.ts.
rows = [(id, n) for id in "AB" for n in range(60)]
table = pa.table({
    "date": [date(2024, 1, 1) + timedelta(n) for _, n in rows],
    "id": [id for id, _ in rows],
    "close": [None if n % 7 == 3 else (10 if id == "A" else 500) + n / 4 for id, n in rows],
})
small_pages = {"data_page_size": 64, "write_batch_size": 16, "store_schema": False, "write_statistics": False}

pq.write_table(table, here / "pages-v2.parquet", data_page_version="2.0", compression="zstd", **small_pages)
pq.write_table(table, here / "pages-v2-plain.parquet", data_page_version="2.0", use_dictionary=False, **small_pages)
pq.write_table(table, here / "full-dictionary.parquet", dictionary_pagesize_limit=128, **small_pages)
filled = table.drop_null()
required = filled.cast(pa.schema([field.with_nullable(False) for field in filled.schema]))
pq.write_table(required, here / "required.parquet", compression="none", **small_pages)
pl.from_arrow(table).write_parquet(here / "polars.parquet", row_group_size=50)
