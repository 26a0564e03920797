"""Checks `voxstamp inspect` against each folder's expected.tsv. Usage: corpus.py VOXSTAMP FOLDER..."""

import ast
import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def measure(voxstamp, path, scratch):
    stamp = Path(scratch, "stamp.npy")
    report = json.loads(subprocess.check_output([voxstamp, "inspect", path, "-o", stamp, "--json"]))
    data = stamp.read_bytes()
    start = 10 + int.from_bytes(data[8:10], "little")
    _, height, depth = ast.literal_eval(data[10:start].decode())["shape"]
    indices = [match.start() for match in re.finditer(rb"[^\0]", data[start::4])]
    materials = {int.from_bytes(data[start + 4 * i + 2 : start + 4 * i + 4], "little") & 0x7FFF for i in indices}
    assert (report["voxels"], len(report["materials"])) == (len(indices), len(materials)), path
    found = {"voxels": len(indices), "materials": len(materials)}
    axes = [i // depth // height for i in indices], [i // depth % height for i in indices], [i % depth for i in indices]
    for name, values in zip("xyz", axes):
        low = min(values, default=0)
        found["tight_" + name] = max(values, default=-1) - low + 1
        found["sum_" + name] = sum(values) - low * len(values)
    return found


def main(voxstamp, *folders):
    tables = [(folder, Path(folder, "expected.tsv").read_text().splitlines()) for folder in folders]
    rows = [(folder, row) for folder, lines in tables for row in csv.DictReader(lines, delimiter="\t")]
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for folder, row in rows:
            found = measure(voxstamp, Path(folder, row["file"]), scratch)
            wrong = {key: (value, row[key]) for key, value in found.items() if value != int(row[key])}
            print("corpus", row["file"], "...", f"FAILED {wrong}" if wrong else "ok")
            failed += bool(wrong)
    print(f"corpus: {len(rows) - failed} passed; {failed} failed")
    return 1 if failed or not rows else 0


sys.exit(main(*sys.argv[1:]))
