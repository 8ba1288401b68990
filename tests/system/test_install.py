"""Installing and packaging, and building against what was installed."""
import json
import os
import re
import shutil
import struct
import tarfile
import unittest
from pathlib import Path

from harness import CORPUS, METAFERRY, ROOT, Case, needs

BUILD = Path(METAFERRY).resolve().parent
GAMES = CORPUS / "samples/from-spec/GAMES.BNY"
VERSION = re.search(r'#define MF_VERSION "(.*)"', (ROOT / "core/metaferry.h").read_text())[1]
# A make that runs these tests must not pass its own variables and job slots on.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
IS_INSTRUMENTED = re.search(rb"__(gcov|asan|tsan)_init", Path(METAFERRY).read_bytes())
needs_git = unittest.skipUnless(shutil.which("git") and (ROOT / ".git").exists(), "needs a git checkout")


def crate(*files):
    return b"CRATE" + b"".join(struct.pack("<BHHBB", kind, aux, len(data), spare, len(name)) + name + data
                               for name, data, kind, aux, spare in files)


class MakeCase(Case):
    def make(self, *arguments):
        """Works on what is built already, even if the sources have changed since."""
        return self.tool("make", "-s", "-C", ROOT, "-o", "all", f"BUILD={BUILD}", *arguments, env=ENVIRONMENT)

    def check_it_converts(self, command):
        self.tool(command, "convert", GAMES, "games.zip")
        self.tool(command, "convert", "games.zip", "back.bny")
        self.assertEqual((self.dir / "back.bny").read_bytes(), GAMES.read_bytes())


@unittest.skipIf(IS_INSTRUMENTED, "an instrumented build cannot be linked with the usual flags")
class Installing(MakeCase):
    """All in one class, since each installation writes metaferry.pc in the build folder."""

    def install(self):
        self.prefix = self.dir / "prefix"
        self.make("install", f"PREFIX={self.prefix}")
        self.environment = {**ENVIRONMENT, "PKG_CONFIG_PATH": f"{self.prefix}/lib/pkgconfig",
                            "LD_LIBRARY_PATH": f"{self.prefix}/lib", "PATH": f"{self.prefix}/bin:{os.environ['PATH']}"}
        (self.dir / "samples").symlink_to(CORPUS / "samples")
        (self.dir / "examples").symlink_to(ROOT / "docs/examples")

    def shell(self, script, **options):
        return self.tool("sh", "-ec", script, env=self.environment, **options)

    def follow(self, page):
        """Runs the commands that a page of the manual gives for an installed copy."""
        return self.shell("".join(re.findall(r"^```text\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)))

    def test_install_and_uninstall_honour_destdir_and_prefix(self):
        stage = self.dir / "a stage"
        variables = f"DESTDIR={stage}", "PREFIX=/opt/ferry"
        self.make("install", *variables)

        def installed():
            return {str(path.relative_to(stage / "opt/ferry")) for path in stage.rglob("*") if not path.is_dir()}

        self.assertEqual(installed(), {
            "bin/metaferry", "include/metaferry.h", "lib/libmetaferry.a", "lib/libmetaferry.so", "lib/libmetaferry.so.1",
            "lib/pkgconfig/metaferry.pc", "share/man/man1/metaferry.1", "share/metaferry/metaferry.schema.json",
            "share/bash-completion/completions/metaferry", "share/zsh/site-functions/_metaferry",
            "share/fish/vendor_completions.d/metaferry.fish"})
        self.assertIn("libdir=/opt/ferry/lib\n", (stage / "opt/ferry/lib/pkgconfig/metaferry.pc").read_text())
        self.check_it_converts(stage / "opt/ferry/bin/metaferry")
        self.make("uninstall", *variables)
        self.assertEqual(installed(), set())

    def test_the_library_examples_shared_and_static(self):
        self.install()
        printed = self.follow("library.md").stdout.decode()
        self.assertIn("GAMES/LANDER\tBIN $2000\t173\n", printed)
        self.assertIn("Café Menu\tcomment\t", printed)
        self.metaferry("diff", "samples/from-spec/Cafe.bin", "Cafe.hqx")
        self.assertIn(b"[libmetaferry.so.1]", self.tool("readelf", "-d", "list").stdout)
        self.assertNotIn(b"libmetaferry", self.tool("readelf", "-d", "list-static").stdout)
        self.assertIn(b"GAMES/LANDER\tBIN $2000\t173\n", self.tool("./list-static", GAMES).stdout)
        self.assertIn(b"cannot open", self.shell("./list missing", status=1).stderr)
        self.assertIn(b"'binhex'?", self.shell("./convert binhx a b", status=1).stderr)

    @needs("c++")
    def test_the_header_works_from_cxx(self):
        self.install()
        self.write("version.cc", b"#include <metaferry.h>\n#include <cstdio>\nint main() { std::puts(mf_version()); }\n")
        done = self.shell("c++ -Wall -Wextra -pedantic -Werror -o version version.cc $(pkg-config --cflags --libs metaferry)\n"
                          "./version; pkg-config --modversion metaferry")
        self.assertEqual(done.stdout.decode().split(), [VERSION, VERSION])

    def test_exactly_the_public_names_are_exported(self):
        self.install()
        public = set(re.findall(r"^MF_API [^(]*?(mf_\w+)\(", (self.prefix / "include/metaferry.h").read_text(), re.M))
        for option, library in ("-D", "libmetaferry.so"), ("-g", "libmetaferry.a"):
            symbols = self.tool("nm", option, "--defined-only", self.prefix / "lib" / library).stdout.decode()
            self.assertEqual(set(re.findall(r"^\w+ \w (\S+)$", symbols, re.M)), public - {"mf_plugin_init"}, library)

    def test_the_plugin_gets_everything_from_three_functions(self):
        self.install()
        self.assertIn(b"games.crate: crate (90%", self.follow("plugins.md").stdout)
        plugin = "--plugin", "crate.so"
        self.assertIsNone(self.json("identify", "games.crate")["format"])
        row, = (row for row in self.json("formats", *plugin)["formats"] if row["id"] == "crate")
        self.assertEqual([field for field in row["holds"] if not field.startswith(("mac.", "acorn.", "spectrum."))],
                         ["prodos.type", "prodos.aux"])

        losses = json.loads((self.dir / "games.crate.mf.json").read_bytes())["losses"]
        self.assertLessEqual({"created", "modified"}, {loss["field"] for loss in losses})
        self.metaferry("convert", "--strict", "--to", "crate", GAMES, "strict", *plugin, status=3)

        original = crate((b"one/odd name", b"first", 6, 0x2000, 0x5A), (b"EMPTY", b"", 0xBA, 0xBAD, 0))
        self.write("nameless", original)
        self.assertEqual([(entry["prodos"]["type"], entry["prodos"]["aux"]) for entry in self.entries(*plugin, "nameless")],
                         [("06", "2000"), ("BA", "0BAD")])
        for target in "files", "zip", "binary2", "macbinary", "inf":
            self.metaferry("convert", *plugin, "--to", target, "nameless", target)
            self.metaferry("convert", *plugin, target, f"{target}.crate")
            self.assertEqual((self.dir / f"{target}.crate").read_bytes(), original, target)

        cafe = CORPUS / "samples/from-spec/Cafe.bin"
        self.metaferry("convert", *plugin, cafe, "forks.crate")
        self.metaferry("convert", *plugin, "forks.crate", "forks.bin")
        self.assertEqual((self.dir / "forks.bin").read_bytes(), cafe.read_bytes())

        self.write("cut", original[:-3])
        self.metaferry("list", *plugin, "cut", status=1)
        self.write("large", b"\xff" * 70000)
        self.assertIn(b"65535", self.metaferry("convert", *plugin, "large", "large.crate", status=3).stderr)
        self.assertFalse((self.dir / "large.crate").exists())
        self.assertIn(b"id is taken", self.metaferry("formats", *plugin, *plugin, status=2).stderr)

    @needs("dpkg-deb", "dpkg-shlibdeps")
    def test_the_debian_package(self):
        self.make("deb", f"PACKAGES={self.dir}")
        package, = self.dir.glob(f"metaferry_{VERSION}_*.deb")
        self.assertIn(b"libzip", self.tool("dpkg-deb", "--field", package, "Depends").stdout)
        # A root of its own, which knows nothing of the libraries that the system has.
        self.write("root/var/lib/dpkg/status", b"")
        dpkg = "dpkg", f"--root={self.dir}/root", "--log=dpkg.log", "--force-depends,not-root,bad-path"
        self.tool(*dpkg, "--install", package)
        self.assertTrue((self.dir / "root/usr/share/man/man1/metaferry.1.gz").is_file())
        self.check_it_converts(self.dir / "root/usr/bin/metaferry")
        self.tool(*dpkg, "--remove", "metaferry")
        self.assertFalse((self.dir / "root/usr").exists())


@needs_git
class FromGit(MakeCase):
    def test_the_source_archive_has_what_is_committed(self):
        self.make("dist", f"PACKAGES={self.dir}")
        with tarfile.open(self.dir / f"metaferry-{VERSION}.tar.gz") as archive:
            names = archive.getnames()
        for name in "Makefile", "LICENSE", "core/metaferry.h", "docs/metaferry.1", "corpus/samples/from-spec/GAMES.BNY":
            self.assertIn(f"metaferry-{VERSION}/{name}", names)
        self.assertNotIn(f"metaferry-{VERSION}/build", names)

    def test_a_clone_builds_installs_and_converts(self):
        self.tool("git", "clone", "-q", "--depth=1", ROOT.as_uri(), "clone")
        self.tool("make", "-s", "-C", "clone", f"-j{os.cpu_count()}", "CFLAGS=-O0", f"PREFIX={self.dir}/prefix", "install",
                  env=ENVIRONMENT)
        shutil.rmtree(self.dir / "clone")
        self.check_it_converts(self.dir / "prefix/bin/metaferry")


class Demo(Case):
    def test_it_runs_twice_and_points_to_the_report(self):
        for _ in range(2):
            printed = self.tool(ROOT / "docs/examples/demo.sh", METAFERRY, "the demo").stdout
            self.assertIn(b"The same bytes", printed)
            self.assertIn(b"the demo/archive/report.html", printed)
            self.assertTrue((self.dir / "the demo/archive/report.html").is_file())

    def test_it_leaves_another_folder_alone(self):
        precious = self.write("mine/precious", b"keep")
        self.tool(ROOT / "docs/examples/demo.sh", METAFERRY, "mine", status=1)
        self.assertEqual(list(precious.parent.iterdir()), [precious])
