"""A file's SHA-256, worked out while the file is being parsed."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_CHUNK_BYTES = 2**22


class BackgroundDigest:
    def __init__(self, path: Path) -> None:
        self._unwanted = threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._digest = self._pool.submit(self._hash, path)

    def _hash(self, path: Path) -> str:
        digest = hashlib.sha256()
        chunk = memoryview(bytearray(_CHUNK_BYTES))
        with path.open("rb", buffering=0) as file:
            while not self._unwanted.is_set() and (size := file.readinto(chunk)):
                digest.update(chunk[:size])
        return digest.hexdigest()

    def result(self) -> str:
        return self._digest.result()

    def close(self, finish: bool) -> None:
        """`result` stays valid only if `finish`."""
        if not finish:
            self._unwanted.set()
        self._pool.shutdown()
