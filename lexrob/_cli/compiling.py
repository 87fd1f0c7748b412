"""``lexrob compile``."""

import warnings

from lexrob._base.errors import InputError, InputWarning, counted
from lexrob._base.progress import Bar
from lexrob._cli.streams import show

_ADVICE = "Set NUMBA_CACHE_DIR to a folder with room that can be written to"


def compile_kernels() -> None:
    """Compile all kernels now, so that no later run waits.

    For container images and clusters. The code is for this machine's processor, unless
    NUMBA_CPU_NAME and NUMBA_CPU_FEATURES name another.
    """
    from lexrob._cli.samples import SAMPLES
    from lexrob.kernels import PROCESSOR, cache_folders, stored_in

    with warnings.catch_warnings(action="ignore", category=InputWarning), Bar() as bar:
        for done, sample in enumerate(SAMPLES):
            bar("compiling", done, len(SAMPLES))
            sample()
            if not (folders := stored_in()):
                raise InputError("nothing is compiled while NUMBA_DISABLE_JIT is set")
            if None in folders:
                tried = " or ".join(map(str, cache_folders()))
                raise InputError(f"cannot store the kernels in {tried}. {_ADVICE}")
    places = " and ".join(map(str, dict.fromkeys(folders)))
    show(f"{counted(len(folders), 'kernel')} for the processor {PROCESSOR} are in {places}\n")
