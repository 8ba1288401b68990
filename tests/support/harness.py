"""What the tests of the built command share."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CORPUS = ROOT / "corpus"
METAFERRY = os.environ.get("METAFERRY", str(ROOT / "build" / "metaferry"))


def needs(*tools):
    """Skips a test or a class, and says so, unless the tools are installed."""
    missing = [tool for tool in tools if not shutil.which(tool)]
    return unittest.skipIf(missing, f"needs {', '.join(missing)}")


def tree(folder):
    """Every file under a folder, as {relative path: bytes}."""
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file() and not path.is_symlink()}


class Case(unittest.TestCase):
    """Each test has an empty folder, self.dir, in which its commands run."""

    maxDiff = None

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp(prefix="metaferry-test-"))
        self.addCleanup(shutil.rmtree, self.dir)

    def tool(self, *command, status=0, **options):
        """Runs a command and checks its exit status, unless that is None."""
        options = {"cwd": self.dir, "timeout": 300, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run([os.fspath(word) for word in command], **options)
        if status is not None:
            self.assertEqual(done.returncode, status, f"{command}: {done.stdout} {done.stderr}")
        return done

    def metaferry(self, *arguments, **options):
        return self.tool(METAFERRY, *arguments, **options)

    def json(self, command, *arguments, **options):
        return json.loads(self.metaferry(command, "--json", *arguments, **options).stdout)

    def entries(self, *arguments):
        return self.json("list", *arguments)["entries"]

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path
