"""Numba's cache on disk, made safe against damaged files, full disks and foreign code."""

import pickle
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any
from zlib import crc32

import numba
from llvmlite import binding
from numba.core import caching, codegen, config, serialize


def _stamp() -> str:
    """Digest all that compiled code depends on, apart from what Numba puts in a file's name.

    Numba notices a change to a kernel's own file only, not to the files of its callees. It tells
    processors apart in an index, which processes that share a cache overwrite for each other.
    """
    name = binding.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
    features = codegen.get_host_cpu_features()
    setting = __name__, numba.__version__, name, features, config.CPU_FEATURES, config.BOUNDSCHECK
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return sha256(repr(setting).encode() + sources).hexdigest()[:12]


STAMP = _stamp()


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code can still unpickle, and would then crash the process."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return crc32(content), content

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, content = stored
        return (
            super().rebuild(context, pickle.loads(content)) if crc32(content) == checksum else None
        )


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """What cannot be read is compiled again, and what cannot be written is not kept."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Processes that race to store two signatures can leave one's code under the other's key.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # saving reads the index too, which may still be damaged
            super().save_overload(signature, compiled)
