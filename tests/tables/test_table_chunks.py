"""Long tables, read a chunk at a time. All are made up."""

import os
import pickle
import random

import pytest

from cfst.reading.specimens import TableChanged, read_specimens, stream_specimens

HEAD = "id,D,t,fy,fc,Note\n"


def long_table(count):
    return HEAD + "".join(f"S{i},{100 + i % 97}.5,4,350,40,\n" for i in range(count))


@pytest.mark.parametrize(("size", "start"), [(7, 0), (1000, 0), (512, 2048), (10_000, 4999)])
def test_chunks_do_not_depend_on_where_they_are_cut(text_file, size, start):
    rng, lines, expected = random.Random(3), [HEAD], []
    source, factor = "", 1
    for i in range(5000 if size > 7 else 300):
        event = rng.random()
        if event < 0.002:
            factor = rng.choice([1, 10])
            lines.append(HEAD.replace("D,", "D (cm)," if factor == 10 else "D,"))
        elif event < 0.02:
            source = f"Lab {i} (1990)"
            lines.append(f"{source}\n\n")
        note = '"two\nlines"' if event > 0.999 else ""
        lines.append(f",{(100 + i % 97) / factor},4,{'x' if 0.5 < event < 0.51 else 350},40,{note}\n")
        expected.append((f"specimen-{i + 1}", source, None if 0.5 < event < 0.51 else 100 + i % 97))
    stream = stream_specimens(text_file("".join(lines)))
    chunks = [pickle.loads(pickle.dumps(chunk)) for chunk in stream.chunks(size, start)]
    assert len(stream) == len(expected)
    assert {len(chunk) for chunk in chunks[:-1]} <= {size}
    rows = [row for chunk in chunks for row in chunk.batch().rows()]
    assert [(r.id, r.source, round(r.D) if hasattr(r, "D") else None) for r in rows] == expected[start:]


def test_one_odd_cell_does_not_change_how_its_neighbours_are_read(read):
    plain = long_table(50)
    assert list(read(plain + "X,0.2 m,4,350*,40,\n")[:50]) == list(read(plain))


@pytest.mark.parametrize("save", ["in place", "with its old time", "by renaming", "deleted"])
def test_a_table_saved_meanwhile_never_gives_mixed_rows(text_file, save):
    text = long_table(12_000)
    path = text_file(text)
    stream, before = stream_specimens(path), path.stat()
    chunks = stream.chunks(1000)
    stresses = set(next(chunks).batch().fy)
    if save == "deleted":
        path.unlink()
    elif save == "by renaming":
        text_file(text.replace(",350,", ",1000,"), name="new.csv").replace(path)
    else:
        text_file(text.replace(",350,", ",460,"))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + 10**9 * (save == "in place")))
    with pytest.raises(TableChanged, match=r"tests\.csv was changed"):
        for chunk in chunks:
            stresses |= set(chunk.batch().fy)
    assert stresses == {350}
    assert stream.changed() or save == "with its old time"


def test_the_fingerprint_follows_values_and_options():
    cells = {"D": [200, 100], "t": 5, "fy": 350, "fc": 40}
    prints = [
        stream_specimens(source, **options).fingerprint()
        for source, options in [
            (cells, {}),
            (cells | {"t": 4}, {}),
            (cells, {"units": {"D": "cm"}}),
            (dict(cells), {}),
        ]
    ]
    assert len(set(prints[:3])) == 3
    assert prints[3] == prints[0]
    assert read_specimens(cells).path is None
