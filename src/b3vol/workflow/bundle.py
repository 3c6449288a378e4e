"""Finding the workflow's files."""

from pathlib import Path


def workflow_root() -> Path:
    """The copy inside an installed package, or else the checkout."""
    package = Path(__file__).parents[1]
    checkout = package.parents[1]
    return checkout if package.parent.name == "src" else package / "_bundle"
