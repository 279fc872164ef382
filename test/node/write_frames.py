"""Writes one table in each form that pandas, pyarrow and openpyxl have, into the folder that is named."""
import datetime
import decimal
import json
import os
import sys

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
i = np.arange(40)
frame = pd.DataFrame(
    {
        "size": np.where(i % 9 == 4, np.nan, (i * 37 % 101) / 8 + 1),
        "single": ((i * 13 % 17) / 10).astype("float32"),
        "count": pd.array([None if k == 5 else k * k % 23 for k in i], dtype="Int64"),
        "price": [decimal.Decimal(int(k * 731 % 997 - 300)).scaleb(-2) for k in i],
        "code": 900000000000000001 + i % 3,
        "plan": pd.Categorical([["basic", "pro", None, 'a "big",\none'][k % 4] for k in i]),
        "member": i % 3 == 0,
        "day": [datetime.date(2024, 1, 1) + datetime.timedelta(days=int(k * 7 % 31)) for k in i],
        "seen": pd.Timestamp("2024-05-31 12:30") + pd.to_timedelta(i * i * 61, unit="s"),
        "took": pd.to_timedelta(i * 4021 % 100000, unit="s"),
        "at": [datetime.time(int(k * 5 % 24), int(k), 30) for k in i],
        "y": np.where(i * 37 % 101 + i % 4 * 9 > 60, "hi", "lo"),
    }
)
frame.index = i * 11 % 40
frame.to_csv("frame.csv", index=False)

for codec in ["snappy", "gzip", "zstd", "brotli", "lz4", None]:
    frame.to_parquet(f"{codec}.parquet", compression=codec)
frame.to_parquet("groups.parquet", row_group_size=7, data_page_version="2.0", use_dictionary=False)
frame.set_index("size").to_parquet("indexed.parquet")
frame.to_feather("lz4.feather")
frame.to_feather("zstd.feather", compression="zstd", chunksize=7)
table = pa.Table.from_pandas(frame)
with pa.ipc.new_stream("stream.arrows", table.schema) as stream:
    stream.write_table(table, max_chunksize=16)

# Excel has no 32-bit numbers, and keeps 15 digits.
sheet = frame.assign(single=frame["single"].astype(str).astype(float), code=frame["code"].astype(str))
book = openpyxl.Workbook()
for row in [list(sheet), *sheet.astype(object).where(sheet.notna(), None).values.tolist()]:
    book.active.append(row)
book.save("openpyxl.xlsx")

simple = frame[["size", "count", "code", "plan", "member", "y"]]
simple.to_csv("simple.csv", index=False)
for orient in ["columns", "index", "split"]:
    simple.to_json(f"{orient}.json", orient=orient)
with open("python.jsonl", "w") as lines:
    for record in simple.to_dict("records"):
        print(json.dumps(record), file=lines)
with pd.ExcelWriter("titled.xlsx") as writer:
    pd.DataFrame({"Read me": ["The data is on the next sheet"]}).to_excel(writer, sheet_name="Cover")
    simple.astype({"code": str}).to_excel(writer, sheet_name="Data", startrow=3, startcol=1, index=False)
    writer.sheets["Data"]["B1"] = "Customers,\nMay 2024"

lists = pa.table(
    {
        "fixed": pa.array([[0.5, 1], [2, 3], [4, 5]], pa.list_(pa.float32(), 2)),
        "free": pa.array([[0.1, 1], None, [2, None]], pa.list_(pa.float64())),
        "whole": pa.array([[1, 2], [3, 4], []], pa.large_list(pa.int64())),
    }
).to_pandas()
lists.to_parquet("lists.parquet")
lists.to_feather("lists.feather")

pq.write_table(pa.table({"nothing": pa.nulls(50_000_001)}), "huge.parquet")
