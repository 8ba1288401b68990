"""The command as a new user meets it: help, mistakes, terminals, pipes, the manual page and completions."""
import json
import os
import pty
import re
import select
import shutil
import struct
import subprocess
import time
import unicodedata
from pathlib import Path

import layouts
from harness import CORPUS, METAFERRY, ROOT, Case, needs, tree

COMMANDS = "identify", "list", "convert", "extract", "cat", "normalize", "verify", "diff", "formats"
COMPLETIONS = ROOT / "cli/completions"
COLOUR = re.compile(r"\x1b\[[0-9;]*m")
ENVIRONMENT = {**os.environ, "TERM": "xterm", "NO_COLOR": "", "PATH": f"{Path(METAFERRY).parent}:{os.environ['PATH']}"}


def read_until_closed(master):
    shown = b""
    try:
        while select.select([master], [], [], 60)[0] and (more := os.read(master, 65536)):
            shown += more
    except OSError:  # how Linux says that the other end is closed
        pass
    return shown.decode()


class CommandCase(Case):
    def setUp(self):
        super().setUp()
        for name in "GAMES.BNY", "Cafe.bin", "App.zip", "Tide.tap":
            shutil.copy(CORPUS / "samples/from-spec" / name, self.dir)
        self.write("plain.txt", b"text\n")

    def text(self, *arguments, **options):
        return self.metaferry(*arguments, **options).stdout.decode()

    def options(self, command):
        return set(re.findall(r"^  (?:-\w,|   ) (--[a-z-]+)", self.text(command, "--help"), re.M))

    def start_on_terminal(self, *command, **environment):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        process = subprocess.Popen(command, cwd=self.dir, stdin=slave, stdout=slave, stderr=slave, start_new_session=True,
                                   env={**ENVIRONMENT, **environment})
        os.close(slave)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process, master

    def on_terminal(self, *arguments, status=0, **environment):
        process, master = self.start_on_terminal(METAFERRY, *arguments, **environment)
        shown = read_until_closed(master)
        self.assertEqual(process.wait(60), status, shown)
        return shown


class Help(CommandCase):
    def test_the_overview_names_every_command(self):
        overview = self.text("--help")
        self.assertEqual(re.findall(r"^  (\w+)  ", overview, re.M), list(COMMANDS))
        self.assertEqual(self.text("help"), overview)
        bare = self.metaferry(status=2)
        self.assertEqual((bare.stdout, bare.stderr.decode()), (b"", overview))

    def test_each_command_has_examples_and_fits_a_terminal(self):
        for command in COMMANDS:
            page = self.text(command, "--help")
            self.assertIn(f"Examples:\n  metaferry {command}", page)
            self.assertEqual(self.text("help", command), page)
            self.assertLessEqual(max(map(len, page.splitlines())), 80, command)

    def test_the_examples_are_good_usage(self):
        self.write("Letter.hqx", layouts.binhex(b"Letter"))
        for command in COMMANDS:
            for example in self.text(command, "--help").split("Examples:\n")[1].splitlines():
                self.assertIn(self.tool("sh", "-c", example, env=ENVIRONMENT, status=None).returncode, (0, 1), example)

    def test_version(self):
        for spelling in "--version", "-V", "version":
            self.assertRegex(self.text(spelling), r"^metaferry \d+\.\d+\.\d+\n$")

    def test_formats_can_show_titles_and_extensions(self):
        self.assertIn("\n    Binary II .bny .bqy .bxy\n", self.text("formats", "-v"))


class Mistakes(CommandCase):
    def check(self, status, *cases):
        before = tree(self.dir)
        for line, advice in cases:
            with self.subTest(line):
                done = self.metaferry(*line.split(), status=status)
                self.assertRegex(done.stderr.decode(), rf"\Ametaferry: .*{re.escape(advice)}.*\n\Z")
                self.assertEqual(done.stdout, b"")
                self.assertEqual(tree(self.dir), before)

    def test_misspellings_get_a_suggestion(self):
        self.check(2, ("lsit GAMES.BNY", "did you mean 'list'?"), ("list --jsno GAMES.BNY", "did you mean '--json'?"),
                   ("list -json GAMES.BNY", "did you mean '--json'?"), ("convert -force a b", "did you mean '--force'?"),
                   ("convert --dry a b", "did you mean '--dry-run'?"), ("convert --overwrite a b", "did you mean '--force'?"),
                   ("convert --to macbinry Cafe.bin out", "did you mean 'macbinary'?"),
                   ("convert --to macbinary:4 Cafe.bin out", "it has 3 2 1"),
                   ("convert --set prodos.tpye=BIN Cafe.bin out.bny", "did you mean 'prodos.type'?"))

    def test_wrong_usage_gets_one_plain_sentence(self):
        self.check(2, ("GAMES.BNY", "try 'metaferry list GAMES.BNY'"), ("frobnicate", "--help' lists them"),
                   ("--json list GAMES.BNY", "the command comes first"), ("list", "name the file or folder"),
                   ("diff a b c", "too many arguments"), ("formats zip", "the usage is 'metaferry formats'"),
                   ("convert GAMES.BNY", "the OUTPUT is missing"), ("extract", "name the container"),
                   ("normalize .", "DEST is missing"), ("diff GAMES.BNY", "two things"),
                   ("convert GAMES.BNY out.arc", "could mean black or getback"), ("convert GAMES.BNY out.xyz", "add --to FORMAT"),
                   ("convert GAMES.BNY out.inf", "--to inf"), ("convert GAMES.BNY -o out.zip", "the output is the last argument"),
                   ("convert --to spark GAMES.BNY out", "read but not written"), ("convert GAMES.BNY out --to", "needs a value"),
                   ("convert --force=yes GAMES.BNY out.zip", "takes no value"), ("list --to zip GAMES.BNY", "does not go with"),
                   ("convert --text crlf GAMES.BNY out.zip", "--text=crlf"), ("convert --sidecar GAMES.BNY out.zip", "auto always never"),
                   ("list --zone Atlantis GAMES.BNY", "Europe/London"), ("list --charset klingon GAMES.BNY", "macroman"),
                   ("list -j0 GAMES.BNY", "positive number"), ("list -qx GAMES.BNY", "no option '-qx'"), ("list --- x", "no option"),
                   ("formats --plugin missing.so", "missing.so"), ("convert --json --to zip GAMES.BNY -", "cannot both"),
                   ("convert --to inf App.zip -", "--only"), ("diff - -", "only one of the two"))

    def test_trouble_with_files_names_the_file(self):
        self.check(1, ("convert new.zip GAMES.BNY", "if they are swapped"), ("list missing", "missing: cannot open"),
                   ("identify missing", "missing: cannot open"), ("list plain.txt", "plain.txt: is no container"),
                   ("extract plain.txt out", "plain.txt: is no container"), ("convert GAMES.BNY App.zip", "--force"),
                   ("convert --force GAMES.BNY GAMES.BNY", "is the input"), ("convert --only NONE GAMES.BNY out.zip", "no entry matches"))

    def test_damage_names_the_file_the_entry_and_the_cause(self):
        self.write("cut.bny", (self.dir / "GAMES.BNY").read_bytes()[:300])
        said = self.metaferry("convert", "cut.bny", "out.zip", status=1).stderr.decode()
        self.assertIn("cut.bny: GAMES/LANDER: cut short", said)
        self.assertIn("--salvage", said)
        self.assertFalse((self.dir / "out.zip").exists())

    def test_a_plain_file_is_no_mistake_for_identify_or_convert(self):
        self.assertEqual(self.text("identify", "plain.txt"), "plain.txt: no container\n")
        self.assertIn(b"taken as one plain file", self.metaferry("convert", "plain.txt", "out.zip").stderr)

    def test_the_usual_spellings_of_options(self):
        for spelling in "--to zip -q -n", "--to=zip --quiet --dry-run", "-qntzip -j2", "-nqt zip -j 2":
            self.assertEqual(self.json("convert", "GAMES.BNY", "out", *spelling.split())["output"]["format"], "zip")
        self.assertFalse((self.dir / "out").exists())
        (self.dir / "GAMES.BNY").rename(self.dir / "-v")
        self.assertIn("LANDER", self.text("list", "--", "-v"))


class Showing(CommandCase):
    def test_each_platform_has_its_own_terms(self):
        for name, terms in (("GAMES.BNY", "BIN $2000"), ("Cafe.bin", "TEXT/ttxt"), ("App.zip", "FFFF1900 FFFF8023"),
                            ("App.zip", "Obey"), ("Tide.tap", "LINE 10")):
            self.assertIn(terms, self.text("list", name))

    def test_identify_gives_pronom_ids_and_names_what_it_does_not_open(self):
        self.assertRegex(self.text("identify", "App.zip"), r"^App.zip: zip \(100%, .*\) \[PRONOM x-fmt/263\]\n")
        disk_copy = layouts.patched(bytes(84 + 512), (64, struct.pack(">I", 512)), (82, b"\1\0"))
        for content, name, tool in ((b"StuffIt!" + bytes(20), "StuffIt X", "unar"), (b"..-lh5-" + bytes(30), "LHA", "lhasa"),
                                    (disk_copy, "a Disk Copy.* with no known file system", "an emulator")):
            self.write("found", content)
            self.assertRegex(self.text("identify", "found"), f"no container; it looks like {name}.*, which {tool}.* opens")

    def test_identify_goes_on_after_a_missing_file(self):
        lines = self.text("identify", "--json", "GAMES.BNY", "missing", "Cafe.bin", status=1).splitlines()
        self.assertEqual([json.loads(line)["format"] for line in lines], ["binary2", "macbinary"])

    def test_columns_line_up_with_any_names(self):
        names = "plain", "Café", "日本語", "e\u0301"
        types = b"TEXTttxt", b"\x8e" * 8, b"APPL????", b"PICT\xc4\xc4\xc4\xc4"
        for number, (name, codes) in enumerate(zip(names, types)):
            self.write(f"in/{number}.as", layouts.apple_file([(3, name.encode()), (9, layouts.finder(codes)), (1, bytes(30 ** number))]))
        _, heading, *rows = self.text("list", "--unwrap", "--charset", "utf-8", "in").splitlines()
        self.assertEqual(len(rows), len(names))
        for row in rows:
            before_name = row[:row.rindex(" ") + 1]
            width = sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) == "W") for c in before_name)
            self.assertEqual(width, heading.index("Name"), row)
        self.assertTrue(rows[2].endswith("日本語"))


class Terminals(CommandCase):
    def test_colour_appears_only_on_a_terminal_that_wants_it(self):
        for arguments, status in (("list", "GAMES.BNY"), 0), (("list", "missing"), 1):
            self.assertRegex(self.on_terminal(*arguments, status=status), COLOUR)
            self.assertNotIn("\x1b", self.on_terminal(*arguments, status=status, NO_COLOR="1"))
            self.assertNotIn("\x1b", self.on_terminal(*arguments, status=status, TERM="dumb"))
            piped = self.metaferry(*arguments, status=status, env=ENVIRONMENT)
            self.assertNotIn(b"\x1b", piped.stdout + piped.stderr)

    def test_no_name_acts_on_the_terminal(self):
        hostile = "a\x1b[2J\x07\x9b1m\u202eb"
        name = f"in/{hostile}.as"
        self.write(name, layouts.apple_file([(3, hostile.encode()), (4, b"\x1b]0;title\x07"), (1, b"data")]))
        reading = "--charset", "utf-8"
        for status, *arguments in (
                (0, "identify", "in"), (0, "identify", "--json", "in"), (0, "list", *reading, name),
                (0, "list", "--json", *reading, name), (0, "verify", name), (1, "diff", *reading, name, "GAMES.BNY"),
                (0, "convert", "-v", *reading, name, f"{hostile}.tap"), (0, "extract", "-v", *reading, name, "out"),
                (0, "normalize", "-v", "in", hostile), (1, "list", f"{hostile}!"), (2, hostile), (2, "list", f"--{hostile}")):
            with self.subTest(arguments):
                shown = self.on_terminal(*arguments, status=status, NO_COLOR="1")
                self.assertNotRegex(shown, "[\x1b\x07\x9b\u202e]")
                self.assertIn("[2J", shown)

    def test_a_container_goes_to_a_terminal_only_by_force(self):
        self.assertIn("--force", self.on_terminal("convert", "--to", "binhex", "Cafe.bin", "-", status=2))
        self.assertIn("BinHex 4.0", self.on_terminal("convert", "--force", "--to", "binhex", "Cafe.bin", "-"))

    def convert_slowly(self, *options):
        """Holds up the output, so that the conversion is long on any machine."""
        self.write("large", bytes(8 << 20))
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        with subprocess.Popen([METAFERRY, "convert", *options, "--to", "macbinary", "large", "-"], cwd=self.dir,
                              stdout=subprocess.PIPE, stderr=slave) as process:
            os.close(slave)
            process.stdout.read(1)
            time.sleep(0.7)
            process.stdout.read()
        self.assertEqual(process.returncode, 0)
        return read_until_closed(master)

    def test_a_long_conversion_shows_progress_and_clears_it(self):
        self.assertRegex(self.convert_slowly(), r"\r *\d+%  [\d.]+ \w+ of 8.0 MiB, .* left +\r +\r")
        self.assertEqual(self.convert_slowly("-q"), "")


class Pipes(CommandCase):
    def test_input_and_output(self):
        original = (self.dir / "GAMES.BNY").read_bytes()
        self.assertEqual(self.json("list", "-", input=original)["entries"], self.entries("GAMES.BNY"))
        self.assertEqual(self.json("identify", "-", input=original)["format"], "binary2")
        self.assertEqual(self.metaferry("convert", "--to", "binary2", "-", "-", input=original).stdout, original)

    def test_losses_are_warnings_since_there_is_no_sidecar(self):
        before = tree(self.dir)
        done = self.metaferry("convert", "--to", "binhex", "Cafe.bin", "-")
        self.assertIn("warning: lost: Café Menu: comment", done.stderr.decode())
        self.assertEqual(self.json("list", "-", input=done.stdout)["entries"][0]["resource"], self.entries("Cafe.bin")[0]["resource"])
        self.assertEqual(tree(self.dir), before)

    def test_a_closed_pipe_is_an_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for arguments in ("list", "GAMES.BNY"), ("convert", "--to", "zip", "GAMES.BNY", "-"):
            self.assertIn(b"cannot write", self.metaferry(*arguments, stdout=writer, status=1).stderr)


class ManualAndCompletions(CommandCase):
    @needs("man")
    def test_the_manual_page_has_every_command_and_option(self):
        done = self.tool("man", "--warnings", "-E", "ascii", "-l", ROOT / "docs/metaferry.1", env={**ENVIRONMENT, "LC_ALL": "C"})
        self.assertEqual(done.stderr, b"")
        page = done.stdout.decode()
        for command in COMMANDS:
            self.assertRegex(page, rf"\n {{7}}{command}\b")
        described = re.findall(r"^ {7}(?:-\w, )?(--[a-z-]+)", page[page.index("\nOPTIONS"):], re.M)
        self.assertEqual(set(described), set().union(*map(self.options, COMMANDS)))

    def check_completions(self, complete):
        """`complete` gives the words that a shell offers at the end of a line."""
        self.assertLessEqual(set(COMMANDS), complete("metaferry "))
        for command in COMMANDS:
            self.assertEqual(complete(f"metaferry {command} --"), self.options(command), command)
        formats = self.json("formats")["formats"]

        def spellings(rows):
            return {spelling for row in rows for spelling in (row["id"], *(f"{row['id']}:{each}" for each in row["variants"]))}

        self.assertEqual(complete("metaferry list --from "), spellings(formats))
        self.assertEqual(complete("metaferry convert --to "), spellings(row for row in formats if row["writable"]))
        self.assertEqual(complete("metaferry extract --sidecar "), {"auto", "always", "never"})

    def offered(self, *command):
        done = self.tool(*command, env={**ENVIRONMENT, "HOME": str(self.dir)})
        self.assertEqual(done.stderr, b"")
        return {line.split("\t")[0] for line in done.stdout.decode().splitlines() if line}

    @needs("bash")
    def test_bash(self):
        script = '. "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _metaferry metaferry; printf "%s\\n" "${COMPREPLY[@]}"'

        def complete(line):
            return self.offered("bash", "-c", script, COMPLETIONS / "metaferry.bash", line)

        self.check_completions(complete)
        self.assertEqual(complete("metaferry convert --to=macbinary:"), {"1", "2", "3"})
        self.assertEqual(complete("metaferry convert GA"), set(), "file names are left to bash")

    @needs("fish")
    def test_fish(self):
        self.check_completions(lambda line: {word for word in self.offered(
            "fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", COMPLETIONS / "metaferry.fish", line)
            if "=" not in word})

    @needs("zsh")
    def test_zsh(self):
        """Zsh completes only in its line editor, so a key is bound to put every match on the line."""
        self.write("functions/_metaferry", (COMPLETIONS / "metaferry.zsh").read_bytes())
        self.write(".zshrc", b"""
            fpath=(./functions $fpath); autoload compinit; compinit -u -D
            insert-all() { _main_complete; compstate[insert]=all }
            zle -C insert-all complete-word insert-all
            offer() { zle insert-all; print -r -- "<<${(Q)BUFFER}>>"; BUFFER= }
            zle -N offer; bindkey '^I' offer
        """)
        _, master = self.start_on_terminal("zsh", "-d", "-i", ZDOTDIR=str(self.dir), TERM="dumb")

        def complete(line):
            os.write(master, line.encode() + b"\t")
            shown = ""
            while ">>" not in shown:
                self.assertTrue(select.select([master], [], [], 60)[0], shown)
                shown += os.read(master, 65536).decode()
            return {word.rstrip("=") for word in re.search("<<(.*)>>", shown)[1].split()[line.count(" "):]}

        self.check_completions(complete)
