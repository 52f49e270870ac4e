"""The scripts that draw plots and sliders from plain data, in the dashboard and in a handout alike."""

from importlib.resources import files


def script(*names: str) -> str:
    """These scripts as one text. They import nothing, so name each after those that it calls."""
    return _joined(names, "js")


def style(*names: str) -> str:
    return _joined(names, "css")


def _joined(names: tuple[str, ...], suffix: str) -> str:
    return "\n".join(files(__package__).joinpath(f"{name}.{suffix}").read_text(encoding="utf-8") for name in names)
