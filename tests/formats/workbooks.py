"""Workbooks made for a test."""

import io
import struct
import zipfile
from datetime import date, datetime, time
from itertools import starmap

from xlsxwriter import Workbook

FORMATS = {time: "hh:mm", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}


def xlsx(**sheets):
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": code}) for kind, code in FORMATS.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    sheet.write(down, across, value, formats.get(type(value)))
    return data.getvalue()


def ods(rows, repeat=1):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Stops">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return zipped(parts | {"META-INF/manifest.xml": "<manifest:manifest/>"})


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def altered(workbook, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def xls(cells, claim=(1, 1), records=()):
    """An Excel 97 workbook of one sheet. `cells` has text or a number by (row, column) from 0.

    `records` are further ones, each as its kind and its body.
    """

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def opening(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(at, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", *at, 0, len(value), 0) + value.encode())
        return record(0x203, struct.pack("<HHHd", *at, 0, value))

    def entry(name, kind, child, start, size):
        spelt = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBx3i36xiQ", spelt, len(spelt), kind, -1, -1, child, start, size)

    stream = opening(5) + record(0x85, struct.pack("<IHBB", 41, 0, 5, 0) + b"Stops") + record(10)
    stream += opening(16) + record(0x200, struct.pack("<IIHH2x", 0, claim[0], 0, claim[1]))
    stream += b"".join([*starmap(cell, cells.items()), *starmap(record, records)])
    stream = (stream + record(10)).ljust(4096, b"\0")
    layout = 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x9i", *layout)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    return header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + folder + bytes(256) + stream
