"""From configuration files to the settings."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from b3vol.config.documents import read_document, tab_advice
from b3vol.config.model import Config, validate
from b3vol.errors import InputError

DEFAULT_FILE = Path("config.yaml")
_CATALOG_FILE = Path("config/config.yaml")


def load_config(files: Sequence[Path | str], overrides: Mapping[str, Any] | None = None) -> Config:
    """Read and check the configuration in these files, with `overrides` merged in key by key.

    A later file replaces whole top-level keys, so one file's studies never mix with another's.
    `config.yaml` is the base only when the files name no datasets of their own.
    """
    documents = {str(path): read_document(Path(path)) for path in files}
    if not any("datasets" in document for document in documents.values()):
        if base := next(filter(Path.exists, (DEFAULT_FILE, _CATALOG_FILE)), None):
            documents = {str(base): read_document(base), **documents}
        elif not documents:
            raise InputError(f"{DEFAULT_FILE}: not in this folder; `b3vol init` writes one")
    merged = {key: value for document in documents.values() for key, value in document.items()}
    try:
        return validate(_merge(merged, overrides or {}), " + ".join(documents))
    except InputError as error:
        raise InputError(f"{error}{''.join(tab_advice(Path(p)) for p in documents)}") from None


def module_config(given: Mapping[str, Any]) -> Config:
    """Check the `config` of a workflow that uses ours as a module, ignoring its own keys."""
    # A key that is nearly one of ours is kept, so that it is reported as mistyped.
    ours = {
        key: value
        for key, value in given.items()
        if get_close_matches(str(key), Config.model_fields, cutoff=0.85)
    }
    return validate(ours, "the module's config")


def _merge(base: Any, overrides: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(overrides, Mapping)):
        return overrides
    return {**base, **{key: _merge(base.get(key), value) for key, value in overrides.items()}}
