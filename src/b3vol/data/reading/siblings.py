"""What the files of one source show about a convention that one of them leaves open.

Files are siblings if they have the same form: the same separator and the same header.
"""

from collections.abc import Callable

Form = tuple[str, ...]


class Siblings:
    """`look_at_all` opens each file of the source. It is called once, and only if it is needed."""

    def __init__(self, look_at_all: Callable[[], None] | None = None) -> None:
        self._look_at_all = look_at_all
        # By a first line that was a file's header, the layout and the separator that it meant.
        self.headers: dict[bytes, tuple[str, str]] = {}
        self._shown: dict[tuple[Form, str], dict[str, str]] = {}

    def record(self, form: Form, topic: str, value: str, file: str) -> None:
        self._shown.setdefault((form, topic), {}).setdefault(value, file)

    def shown(self, form: Form, topic: str) -> dict[str, str]:
        """Return each value that a file of this form shows, with the first such file."""
        look_at_all, self._look_at_all = self._look_at_all, None
        if look_at_all:
            look_at_all()
        return self._shown.get((form, topic), {})
