"""Write the files that are not there yet. Run it with the release: see docs/development.md."""

import json

from .samples import ANSWERS, CSV_COMMANDS, MAPPED, WRITTEN, command
from .surface import SNAPSHOT, surface


def keep(path, text):
    if not path.exists():
        path.write_bytes(text.encode())


def as_json(data):
    """Write an object with a line for each key."""
    lines = (f"{json.dumps(k)}: {json.dumps(v, allow_nan=False)}" for k, v in data.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    for name, answer in ANSWERS.items():
        keep(WRITTEN / f"{name}.json", as_json(answer().to_dict()))
    for name, answer in MAPPED.items():
        keep(WRITTEN / f"{name}.geojson", as_json(answer().__geo_interface__))
    for name, arguments in CSV_COMMANDS.items():
        keep(WRITTEN / f"{name}.csv", command(*arguments, "--format", "csv"))
    keep(SNAPSHOT, as_json(surface()))
