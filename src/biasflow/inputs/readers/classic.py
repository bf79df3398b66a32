"""The size that a classic NetCDF file should have. The library reads a cut-off one as zeros."""

from math import prod
from pathlib import Path

BYTES_OF_TYPE = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def is_cut_short(file: str) -> bool:
    """Whether a classic file ends before the last value that its header declares."""
    with Path(file).open("rb") as stream:
        magic = stream.read(4)
        if not magic.startswith(b"CDF"):
            return False
        width = 8 if magic[3] == 5 else 4

        def number(size: int = width) -> int:
            return int.from_bytes(stream.read(size), "big")

        def skip(size: int) -> None:
            stream.seek(size + -size % 4, 1)

        def entries() -> range:
            skip(4)
            return range(number())

        def skip_attributes() -> None:
            for _ in entries():
                skip(number())
                skip(BYTES_OF_TYPE[number(4)] * number())

        records, lengths, variables = number(), [], []
        for _ in entries():
            skip(number())
            lengths.append(number())
        skip_attributes()
        for _ in entries():
            skip(number())
            shape = [lengths[number()] for _ in range(number())]
            skip_attributes()
            size = BYTES_OF_TYPE[number(4)] * prod(filter(None, shape))
            skip(width)
            variables.append((number(4 if magic[3] == 1 else 8), size, 0 in shape))
    sizes = [size for _, size, grows in variables if grows]
    record = sum(size + -size % 4 for size in sizes) if len(sizes) > 1 else sum(sizes)
    if records == 256**width - 1:  # a streamed file does not count its records
        records = 0
    ends = [begin + size + grows * (records - 1) * record for begin, size, grows in variables]
    return max(ends, default=0) > Path(file).stat().st_size
