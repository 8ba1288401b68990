"""The benchmark's rows for what it costs to look for every convention in a folder that has none."""
FOLDERS, FILES = 200, 100


def plain_folder(folder):
    names = [f"box{n // FILES:03}/file{n:05}.txt" for n in range(FOLDERS * FILES)]
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(name)
    return names


def lists_each(folder, names):
    return set(names) <= set((folder / "list").read_text().split())


ROWS = {
    "conventions": (f"`list` {FOLDERS * FILES:,} plain files, looking for every convention", plain_folder,
                    "$METAFERRY list ../in >list", ["$METAFERRY list --from files ../in >list"], 1.1, lists_each),
    "conventions-earlier": ("the same, against a release that knew fewer", plain_folder,
                            "$METAFERRY list ../in >list", ["$BENCH_EARLIER list ../in >list"], 1.1, lists_each),
}
