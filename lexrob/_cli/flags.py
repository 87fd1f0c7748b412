"""The spelling of options on the command line. Batch workers import this, so it stays light."""


def flag(name: str, value: object = None) -> str:
    """Write ``--max-snap``, or ``--crs planar``. A switch stands without its value."""
    spelled = "--" + name.replace("_", "-")
    return spelled if value is None or value is True else f"{spelled} {value}"
