"""Checkpoints: the files first, then a manifest of their checksums, which commits them."""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import pyarrow as pa

from distmorph.base import Arrays, log
from distmorph.lazy_mapping import LazyMapping
from distmorph.storage.arrow_files import decode_arrays, decode_table, encode_arrays, encode_table
from distmorph.storage.folder import Folder
from distmorph.storage.versions import Damaged

CHECKPOINTS = "checkpoints"
MANIFEST = "manifest.json"
TRACE = "trace.arrow"


class Checkpoint(NamedTuple):
    sweep: int
    replicas: Mapping[int, Arrays]  # each may be fetched only when it is wanted
    trace: pa.Table
    driver: dict[str, Any]  # what the driver itself must remember


def write_checkpoint(folder: Folder, checkpoint: Checkpoint, previous: int) -> None:
    """Write a checkpoint, and remove all others but the whole one at sweep `previous`."""
    subfolder = _subfolder(checkpoint.sweep)
    folder.remove_folder(subfolder)
    checksums = {}

    def write(name: str, data: bytes) -> None:
        folder.write(f"{subfolder}/{name}", data)
        checksums[name] = hashlib.sha256(data).hexdigest()

    try:
        for replica in checkpoint.replicas:
            write(_replica_file(replica), encode_arrays(checkpoint.replicas[replica]))
        write(TRACE, encode_table(checkpoint.trace))
        manifest = {"replicas": list(checkpoint.replicas), "driver": checkpoint.driver}
        folder.write_json(f"{subfolder}/{MANIFEST}", manifest | {"sha256": checksums})
    except BaseException:
        folder.remove_folder(subfolder)  # on a full disk, this leaves room to record the failure
        raise
    for sweep in _sweeps(folder):
        if sweep not in (checkpoint.sweep, previous):
            folder.remove_folder(_subfolder(sweep))


def committed_sweeps(folder: Folder) -> list[int]:
    return [sweep for sweep in _sweeps(folder) if folder.exists(f"{_subfolder(sweep)}/{MANIFEST}")]


def newest_checkpoint(folder: Folder) -> Checkpoint | None:
    """The newest checkpoint that is whole, if there is one."""
    sweeps = committed_sweeps(folder)
    while sweeps:
        try:
            return _read(folder, sweeps.pop())
        except Damaged as error:
            fallback = f"the checkpoint at sweep {sweeps[-1]}" if sweeps else "the first sweep"
            log.warning("%s Going back to %s.", error, fallback)
    return None


def _read(folder: Folder, sweep: int) -> Checkpoint:
    subfolder = _subfolder(sweep)
    manifest = folder.read_json(f"{subfolder}/{MANIFEST}")

    def read(name: str) -> tuple[bytes, str]:
        data, where = folder.read(f"{subfolder}/{name}"), folder.where(f"{subfolder}/{name}")
        if hashlib.sha256(data).hexdigest() != manifest["sha256"][name]:
            raise Damaged(f"{where} is damaged: its checksum is wrong.")
        return data, where

    try:
        files = {i: read(_replica_file(i)) for i in manifest["replicas"]}
        replicas = LazyMapping(files, lambda i: decode_arrays(*files[i])[0])
        return Checkpoint(sweep, replicas, decode_table(*read(TRACE))[0], manifest["driver"])
    except (KeyError, TypeError):
        raise Damaged(f"{folder.where(f'{subfolder}/{MANIFEST}')} is damaged.") from None


def _subfolder(sweep: int) -> str:
    return f"{CHECKPOINTS}/{sweep:06d}"


def _replica_file(replica: int) -> str:
    return f"replica-{replica}.arrow"


def _sweeps(folder: Folder) -> list[int]:
    return sorted(int(name) for name in folder.names(CHECKPOINTS) if name.isdecimal())
