"""The manual: its examples run, its links lead somewhere, and its lists agree with the code."""
import os
import re
import shutil
from pathlib import Path

from harness import CORPUS, METAFERRY, ROOT, Case

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def read(path):
    return path.read_text(encoding="utf-8")


def script(page):
    return "".join(body for language, body in BLOCK.findall(read(page)) if language == "sh")


def prose(page):
    return BLOCK.sub("", read(page))


def links(page):
    """Each relative link, as a path and an anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        if ":" not in path:
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def quoted(page):
    """Every word that a page sets in backquotes."""
    return set(re.findall(r"[\w.$#+-]+", " ".join(re.findall(r"`([^`\n]+)`", prose(page)))))


class Examples(Case):
    """A page's `sh` blocks are one script. It starts in a folder with samples/ and examples/."""

    def run_page(self, page):
        work = self.dir / "work"
        shutil.copytree(CORPUS / "samples", work / "samples")
        shutil.copytree(DOCS / "examples", work / "examples")
        (self.dir / "bin").mkdir()
        (self.dir / "bin" / "metaferry").symlink_to(Path(METAFERRY).resolve())
        path = f"{self.dir / 'bin'}{os.pathsep}{os.environ['PATH']}"
        done = self.tool("sh", "-e", "-x", self.write("page.sh", script(page).encode()),
                         cwd=work, env={**os.environ, "PATH": path}, status=None)
        self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace")[-2000:])

    def test_the_readme_has_examples(self):
        self.assertIn("metaferry convert", script(ROOT / "README.md"))


for each in filter(script, PAGES):
    setattr(Examples, "test_" + re.sub(r"\W", "_", str(each.relative_to(ROOT).with_suffix(""))),
            lambda self, page=each: self.run_page(page))


class Links(Case):
    def test_relative_links_resolve(self):
        broken = [f"{page.relative_to(ROOT)}: {os.path.relpath(path, ROOT)}#{anchor}"
                  for page in PAGES for path, anchor in links(page)
                  if not path.exists() or (anchor and anchor not in anchors(path))]
        self.assertEqual(broken, [])

    def test_the_index_has_every_page(self):
        index = DOCS / "README.md"
        self.assertEqual(set(DOCS.glob("*.md")) - {index} - {path for path, _ in links(index)}, set())


class Reference(Case):
    def test_every_option_is_described(self):
        commands = re.findall(r"^  ([a-z]+)  ", self.metaferry("--help").stdout.decode(), re.MULTILINE)
        helps = "".join(self.metaferry(command, "--help").stdout.decode() for command in commands)
        options = set(re.findall(r"--[a-z-]+", helps))
        self.assertIn("--strict", options)
        self.assertEqual({*commands, *options} - quoted(DOCS / "commands.md"), set())

    def test_every_note_code_is_described(self):
        code = "".join(read(path) for part in ("core", "formats") for path in (ROOT / part).rglob("*.c"))
        codes = set(re.findall(r'mf_(?:warn|inform)\([^,]*,\s*"([^"]+)"', code))
        self.assertIn("trailing-bytes", codes)
        self.assertEqual(codes - quoted(DOCS / "json.md"), set())


class Formats(Case):
    COLUMNS = {"Resource fork": "resource", "Directories": "directories", "Created": "created",
               "Modified": "modified", "Lock": "access", "Comment": "comment", "ProDOS": "prodos.aux",
               "Mac": "mac.creator", "Acorn": "acorn.load", "Spectrum": "spectrum.param1"}

    MACHINES = "Apple II", "Macintosh", "Acorn", "ZX Spectrum", "Any"

    def holdings(self):
        yield ["Format", "Shape", "Kept whole", "Written", *self.COLUMNS]
        for format in sorted(self.json("formats")["formats"], key=lambda each: self.MACHINES.index(each["machine"])):
            marks = ["yes" if field in format["holds"] else "-" if format["writable"] else ""
                     for field in self.COLUMNS.values()]
            yield [f"[`{format['id']}`]({format['id']}.md)", format["shape"], "yes" if format["kept_whole"] else "-",
                   "yes" if format["writable"] else "no", *marks]

    def guide(self, folder):
        formats = self.json("formats")["formats"]
        yield ["Machine", "For an emulator", "For a real machine", "For this computer", "Read only"]
        for machine in self.MACHINES:
            yield [machine, *(", ".join(f"[`{each['id']}`]({folder}{each['id']}.md)" for each in formats
                                        if each["machine"] == machine and use in (each["uses"] or [None]))
                              for use in ("emulator", "machine", "host", None))]

    def assert_current(self, page, rows):
        heading, *rows = rows
        table = "".join(f"| {' | '.join(row)} |\n" for row in (heading, ["---"] * len(heading), *rows))
        fresh, count = re.subn(rf"^\| {heading[0]} \| {heading[1]} \|.*\n(\|.*\n)*", lambda _: table, read(page),
                               flags=re.MULTILINE)
        self.assertEqual(count, 1)
        if os.environ.get("UPDATE_DOCS"):
            page.write_text(fresh, encoding="utf-8")
        self.assertEqual(read(page), fresh, "run: make system-tests ONLY=test_docs.Formats UPDATE_DOCS=1")

    def test_the_tables_are_current(self):
        self.assert_current(DOCS / "formats" / "README.md", self.holdings())
        self.assert_current(ROOT / "README.md", self.guide("docs/formats/"))

    def test_each_format_has_a_page_that_names_its_variants_and_extensions(self):
        formats = self.json("formats")["formats"]
        pages = {path.stem for path in (DOCS / "formats").glob("*.md")} - {"README", "conventions", "media"}
        self.assertEqual(pages, {format["id"] for format in formats})
        for format in formats:
            wanted = {*format["variants"], *("." + extension for extension in format["extensions"])}
            self.assertEqual(wanted - {word.lower() for word in quoted(DOCS / "formats" / f"{format['id']}.md")}, set(), format["id"])
