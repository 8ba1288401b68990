"""The benchmark's rows for whole collections: one share of many, and a run with nothing to do."""
import json
import os
import subprocess

import layouts
import workloads

WHOLE_RUN = "$METAFERRY normalize ../in/source out"
FOLDERS, FILES = 500, 100


def many_folders(folder):
    contents = workloads.forks(FOLDERS * FILES, 6)
    for n, data in enumerate(contents):
        box = folder / "source" / f"shelf{n // FILES // 25:02}" / f"box{n // FILES:03}"
        box.mkdir(parents=True, exist_ok=True)
        (box / f"f{n:05}.bin").write_bytes(layouts.macbinary(b"File%05d" % n, data, modified=workloads.DATE))
    subprocess.run([os.environ["METAFERRY"], "normalize", "-q", folder / "source", folder / "done"], check=True)
    return contents


def has_a_share(folder, contents):
    found = [path.read_bytes() for path in (folder / "out/data").glob("*/*/File?????")]
    return len(found) >= len(contents) // 100 and set(found) <= set(contents)


def counted_all(folder, contents):
    """Either the whole run made every file, or the later one found every file unchanged."""
    summary = json.loads((folder / "summary").read_bytes())["summary"]
    return summary["converted" if (folder / "out").exists() else "unchanged"] == len(contents)


ROWS = {
    "share": (f"`normalize` one share in 100 of {FOLDERS} folders of {FILES}", many_folders,
              WHOLE_RUN + " --shard 50/100", [WHOLE_RUN], 0.03, has_a_share),
    "again": ("`normalize` all those again, with nothing to do", many_folders,
              "$METAFERRY normalize --json ../in/source ../in/done >summary", [WHOLE_RUN + " --json >summary"], 0.2,
              counted_all),
}
