"""Repairs every mesh in a folder, spread over a Dask cluster.

    LD_LIBRARY_PATH=build python3 examples/dask_repair.py IN OUT [--scheduler ADDRESS]

Without --scheduler it starts a cluster on this machine. Workers need libmeshfix installed, but no
shared disk: files travel as bytes. Only geometry is kept. A file that fails is named, the others go
on, and the exit status is 1.
"""

import argparse
import ctypes
import struct
import sys
from contextlib import ExitStack
from ctypes import byref, c_size_t, c_void_p
from pathlib import Path

from distributed import Client, Future, LocalCluster, as_completed

EXTENSIONS = {".stl", ".obj", ".off", ".ply"}


def options_with(first_field: int) -> bytes:
    """The library's structs start with their size, and what lies past it takes its default."""
    return struct.pack("Ni", struct.calcsize("Ni"), first_field)


def repair(name: str, content: bytes) -> bytes:
    """Runs on a worker. The result is certified in the precision of the file's format."""
    library = ctypes.CDLL("libmeshfix.so.1")
    library.meshfix_context_message.restype = ctypes.c_char_p
    library.meshfix_bytes_data.restype = c_void_p
    library.meshfix_bytes_count.restype = c_size_t
    file_format = library.meshfix_format_from_name(name.encode())
    file = options_with(file_format)
    options = options_with(library.meshfix_format_precision(file_format))

    context, mesh, solid, output = c_void_p(), c_void_p(), c_void_p(), c_void_p()
    with ExitStack() as cleanup:
        cleanup.callback(library.meshfix_context_release, context)
        cleanup.callback(library.meshfix_mesh_release, mesh)
        cleanup.callback(library.meshfix_mesh_release, solid)
        cleanup.callback(library.meshfix_bytes_release, output)
        size = c_size_t(len(content))
        if (
            library.meshfix_context_create(None, byref(context))
            or library.meshfix_read_memory(context, content, size, file, byref(mesh))
            or library.meshfix_repair(context, mesh, options, byref(solid), None)
            or library.meshfix_write_memory(context, solid, file, byref(output))
        ):
            raise ValueError(library.meshfix_context_message(context).decode(errors="replace"))
        return ctypes.string_at(
            library.meshfix_bytes_data(output), library.meshfix_bytes_count(output)
        )


def repair_folder(client: Client, source: Path, target: Path) -> int:
    """Returns the count of failures. Only a few files for each worker are in memory at a time."""
    waiting = [path for path in sorted(source.rglob("*")) if path.suffix.lower() in EXTENSIONS]
    running: dict[Future[bytes], Path] = {}
    finished = as_completed()
    window, failures = 4 * max(1, len(client.nthreads())), 0
    while waiting or running:
        while waiting and len(running) < window:
            path = waiting.pop()
            future = client.submit(repair, path.suffix, path.read_bytes(), pure=False)
            running[future] = path.relative_to(source)
            finished.add(future)
        future = next(finished)
        name = running.pop(future)
        if error := future.exception():
            print(f"{name}: {error}", file=sys.stderr)
            failures += 1
        else:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (target / name).write_bytes(future.result())
            print(f"repaired {name}")
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description="Repairs every mesh in a folder.")
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--scheduler", help="the address of a running Dask scheduler")
    arguments = parser.parse_args()
    if not arguments.source.is_dir():
        parser.error(f"{arguments.source} is not a folder")
    with ExitStack() as cleanup:
        # Dask gives each worker process OMP_NUM_THREADS=1, so the cores are not oversubscribed.
        cluster = arguments.scheduler or cleanup.enter_context(
            LocalCluster(host="127.0.0.1", threads_per_worker=1, dashboard_address=None)
        )
        client = cleanup.enter_context(Client(cluster))
        return 1 if repair_folder(client, arguments.source, arguments.target) else 0


if __name__ == "__main__":
    sys.exit(main())
