"""Which code a job depends on, so that it runs again when that code changes.

A job records the modules of b3vol that it really loaded, however they were imported, and the data
files that lie beside them. Its script and the libraries are known before it starts.
"""

import hashlib
import os
import platform
import re
import sys
from functools import cache
from pathlib import Path

from b3vol.data.storage.files import sha256
from b3vol.workflow.bundle import workflow_root
from b3vol.workflow.checksums import digest

_PACKAGE = Path(__file__).parents[1]


@cache
def package_checksums() -> dict[str, str]:
    """A checksum for each module, and one for all the data files of each folder.

    They are taken once, so a job that calls this first has the code as it was when it began.
    """
    checksums = {}
    for folder, subfolders, files in os.walk(_PACKAGE, followlinks=True):
        subfolders[:] = set(subfolders) - {"__pycache__", "_bundle"}
        place, data = Path(folder).relative_to(_PACKAGE), {}
        for name in (name for name in files if not name.startswith(".")):
            checksum = hashlib.sha256(Path(folder, name).read_bytes()).hexdigest()[:16]
            if name.endswith(".py"):
                checksums[f"{place}/{name}"] = checksum
            else:
                data[name] = checksum
        checksums[f"{place}/"] = digest(data)
    return checksums


def loaded_code() -> dict[str, str]:
    """The checksums of the modules that this process has loaded, and of their folders' data."""
    names = set()
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "b3vol" and module.__file__:
            path = Path(module.__file__).relative_to(_PACKAGE)
            names |= {f"{path.parent}/{path.name}", f"{path.parent}/"}
    return {name: package_checksums().get(name, "") for name in sorted(names)}


@cache
def software_key(script: str, uses_conda: bool) -> str:
    """A hash of a script, of Python's version, and of every library that b3vol needs."""
    files = ["scripts/run.py", f"scripts/{script}.py"]
    if uses_conda:
        files.append("envs/b3vol.yaml")
    return digest([[sha256(workflow_root() / file) for file in files], library_versions()])


@cache
def library_versions() -> dict[str, str]:
    """Of Python, of b3vol, of the libraries that it needs, and of those that they need."""
    # Imported here, since jobs load this module and do not need it.
    from importlib import metadata

    versions = {"Python": platform.python_version()}
    pending = ["b3vol"]
    for name in pending:
        if name in versions:
            continue
        try:
            about = metadata.metadata(name)
        except metadata.PackageNotFoundError:
            if name == "b3vol":
                # A checkout that is not installed: any installed library may be one of ours.
                return versions | {found.name: found.version for found in metadata.distributions()}
            continue
        versions[name] = about["Version"]
        needs = [need for need in about.get_all("Requires-Dist", []) if "extra" not in need]
        pending += [re.split(r"[^\w.-]", need)[0].lower() for need in needs]
    return versions
