"""An analysis is sent only the settings that it `uses`, and must not read a default for another."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from b3vol.errors import InputError
from b3vol.settings.study import Study


@contextmanager
def only_settings(study: Study, declared: Collection[str]) -> Iterator[None]:
    """Take the other settings out of the study, and explain an attempt to read one."""
    hidden = set(type(study).model_fields) - set(declared)
    for name in hidden:
        delattr(study, name)
    try:
        yield
    except AttributeError as error:
        if error.name not in hidden:
            raise
        raise InputError(
            f"an analysis of {study.paper} reads the setting `{error.name}`; "
            "add it to that analysis's `uses`, in the study's settings.py"
        ) from None
