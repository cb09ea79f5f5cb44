"""Write a tree as netCDF, surviving a full disk."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import xarray as xr

LARGEST_REREAD = 2**20  # bytes: HDF5 reads back its own small records, but never whole arrays


class _DeferredErrors(io.FileIO):
    """A file that hides a failed write until later, because HDF5 crashes the process when it meets one."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self.error: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    def write(self, data: Any) -> int:
        start, view = self.tell(), memoryview(data).cast("B")
        try:
            while self.error is None and (done := self.tell() - start) < len(view):
                super().write(view[done:])
        except OSError as error:
            self.error = error.with_traceback(None)
        if self.error is not None and len(view) <= LARGEST_REREAD:
            self._unwritten.append((start, bytes(view)))
        self.seek(start + len(view))
        return len(view)

    def readinto(self, buffer: Any) -> int:
        start, view = self.tell(), memoryview(buffer).cast("B")
        done = super().readinto(view) or 0
        view[done:] = bytes(len(view) - done)
        for position, data in self._unwritten:
            first, last = max(start, position), min(start + len(view), position + len(data))
            if first < last:
                view[first - start : last - start] = data[first - position : last - position]
        self.seek(start + len(view))
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return size or 0


def write_tree(tree: xr.DataTree, path: Path) -> None:
    """Write every group of a tree to one file. A failed write raises OSError."""
    with _DeferredErrors(path) as file:
        tree.to_netcdf(file, engine="h5netcdf")
    if file.error is not None:
        raise file.error
