"""Getting a registered file: from B3VOL_DATA if it is there, else from its pinned address."""

import os
import shutil
from importlib.util import find_spec
from pathlib import Path

from b3vol.data.acquisition.download import download
from b3vol.data.acquisition.register import PUBLIC_HOST, PublicFile
from b3vol.data.storage.files import replacing, sha256
from b3vol.errors import InputError


def retrieve(entry: PublicFile, target: Path) -> None:
    if target.is_file() and sha256(target) == entry.sha256:
        return
    folder = os.environ.get("B3VOL_DATA")
    local = Path(folder, entry.file) if folder else None
    with replacing(target) as scratch:
        if entry.package:
            package = find_spec(entry.package)
            assert package and package.origin
            shutil.copyfile(Path(package.origin).parent / entry.path, scratch)
            return
        if local and local.is_file():
            origin = str(local)
            shutil.copyfile(local, scratch)
        else:
            origin = entry.address(os.environ.get("B3VOL_MIRROR", PUBLIC_HOST))
            try:
                download(origin, scratch)
            except InputError as error:
                where = f"it is not in {folder}" if folder else "B3VOL_DATA is not set"
                raise InputError(
                    f"{entry.file}: {where}, and the download failed: {error}. "
                    f"Set B3VOL_DATA to a folder that holds {entry.file}."
                ) from None
        if (found := sha256(scratch)) != entry.sha256:
            raise InputError(
                f"{origin}: its SHA-256 checksum is {found}, not the registered {entry.sha256}"
            )
