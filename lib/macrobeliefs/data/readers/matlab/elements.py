"""Check the frame of a .mat file of version 5 to 7, before SciPy reads it.

SciPy trusts the type and the count of a file's elements, so one damaged byte can crash the process.
It also unpacks without limit.
"""

import math
import struct
import zlib

from macrobeliefs.data.readers.formats.workbooks import MAX_UNPACKED_BYTES
from macrobeliefs.data.readers.matlab.values import Unreadable

_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_PARTS = {4: 4, 5: 6} | dict.fromkeys(range(6, 16), 4)  # by class: text, sparse and numbers
_CONTAINERS = {1, 2, 3}  # cell arrays, structs and objects
_COMPLEX = 0x800


def check_elements(content: bytes) -> None:
    """Raises ValueError if the file is damaged."""
    order, room = "<" if content[126:128] == b"IM" else ">", MAX_UNPACKED_BYTES
    for kind, body in _elements(memoryview(content)[128:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, room + 1)
            if (room := room - len(unpacked)) < 0:
                raise Unreadable(f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB.")
            body = memoryview(unpacked)[8:]
        _check_matrix(body, order)


def _check_matrix(body: memoryview, order: str) -> None:
    if not (parts := _elements(body, order)):
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    needed = _PARTS.get(flags & 0xFF, 0)
    if needed and len(parts) < needed + bool(flags & _COMPLEX):
        raise ValueError("an array lacks its values")
    if flags & 0xFF in _CONTAINERS:  # each entry is an element, and SciPy makes room for all first
        shape = [length for (length,) in struct.iter_unpack(f"{order}I", parts[1][1])]
        if math.prod(shape) > len(parts) + 1000:  # but a struct may have no fields
            raise ValueError("an array lacks its entries")
    for kind, part in parts:
        if kind == _MATRIX and not needed:
            _check_matrix(part, order)
        elif kind not in _PLAIN_TYPES:
            raise ValueError(f"an element has the unknown type {kind}")


def _elements(data: memoryview, order: str) -> list[tuple[int, memoryview]]:
    """The type and the content of each element. One of up to four bytes lies within its tag."""
    found, at = [], 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:
            found.append((kind & 0xFFFF, data[at + 4 : at + 8]))
            at += 8
        else:
            found.append((kind, data[at + 8 : at + 8 + size]))
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
    return found
