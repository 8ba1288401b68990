"""The serial example scripts, on a pseudo-terminal, against lrzsz, macutils and each other."""
import contextlib
import os
import random
import select
import signal
import socket
import struct
import subprocess
import termios
import threading
import tty

from harness import METAFERRY, ROOT, Case, needs, tree

SEND = ROOT / "docs" / "examples" / "serial-send.sh"
RECEIVE = ROOT / "docs" / "examples" / "serial-receive.sh"
ACK, NAK, CAN = b"\x06", b"\x15", b"\x18"
PATIENCE = 120

DATA = bytes(range(256)) + random.Random(1).randbytes(444) + b"\x1a\0"  # ends as padding would
RESOURCE = random.Random(2).randbytes(300)
CREATED, MODIFIED = 0xA3D13C72, 0xA5DA0B40  # seconds since 1904


def padded(content):
    return content + bytes(-len(content) % 128)


def mac_header(data=DATA, resource=RESOURCE):
    return struct.pack(">x64p4s4s10x4I29x", b"Letter", b"WORD", b"MSWD",
                       len(data), len(resource), CREATED, MODIFIED)


MACBINARY = mac_header() + padded(DATA) + padded(RESOURCE)


class Transfer(Case):
    """A script has the terminal self.device; the other program has the socket self.far.

    The far end is a socket because lrzsz flushes terminals, which loses bytes at this speed.
    """

    def setUp(self):
        super().setUp()
        self.master, self.slave, self.device = self.terminal()
        (self.dir / "tmp").mkdir()
        self.write("Letter.bin", MACBINARY)

    def terminal(self):
        master, slave = os.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        self.cooked = termios.tcgetattr(slave)
        tty.setraw(slave)  # or it would echo whatever comes before the script has started
        return master, slave, os.ttyname(slave)

    def connect(self, other=None):
        """Copies bytes both ways between the terminal and `other`, by default a new self.far."""
        if other is None:
            near, self.far = socket.socketpair()
            self.addCleanup(near.close)
            self.addCleanup(self.far.close)
            other = near.fileno()
        opposite = {self.master: other, other: self.master}
        done = threading.Event()

        def copy():
            while not done.is_set():
                for end in select.select(list(opposite), [], [], 0.05)[0]:
                    os.write(opposite[end], os.read(end, 1024))

        thread = threading.Thread(target=copy, daemon=True)
        thread.start()
        self.addCleanup(thread.join, PATIENCE)
        self.addCleanup(done.set)

    def start(self, *command, **options):
        environment = {**os.environ, "METAFERRY": METAFERRY, "TMPDIR": str(self.dir / "tmp")}
        options = {"cwd": self.dir, "stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen(command, env=environment, start_new_session=True, **options)

        def stop():
            with process, contextlib.suppress(ProcessLookupError):
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)

        self.addCleanup(stop)
        return process

    def finish(self, process, status=0):
        out, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, status, f"{process.args}: {errors}")
        return out, errors

    def expect(self, wanted):
        for byte in wanted:
            self.assertTrue(select.select([self.far], [], [], PATIENCE)[0], "the line is silent")
            self.assertEqual(self.far.recv(1), bytes([byte]))

    def rx(self, *options):
        self.finish(self.start("rx", "-bq", *options, "arrived", stdin=self.far, stdout=self.far))
        content = (self.dir / "arrived").read_bytes()
        (self.dir / "arrived").unlink()
        return content

    def sx(self, content, *options):
        self.write("leaving", content)
        self.finish(self.start("sx", "-bq", *options, "leaving", stdin=self.far, stdout=self.far))

    def assert_letter(self, content):
        """The name, types, lengths, dates and forks; the rest of the header depends on the version."""
        self.assertEqual(content[:99], MACBINARY[:99])
        self.assertEqual(content[128:], MACBINARY[128:])

    def assert_extracted(self, folder, data=DATA, resource=RESOURCE):
        files = tree(self.dir / folder)
        self.assertEqual((files["Letter"], files.get("Letter.rsrc", b"")), (data, resource))
        (entry,) = self.entries(folder)
        self.assertEqual((entry["mac"]["type"], entry["mac"]["creator"]), ("WORD", "MSWD"))
        self.assertEqual((entry["created"], entry["modified"]), ("1991-02-03T04:05:06", "1992-03-04T05:06:08"))


@needs("sx", "rx", "timeout")
class Sending(Transfer):
    def test_escape_b_on_a_line_that_starts_cooked(self):
        self.metaferry("convert", "Letter.bin", "Letter.as")
        termios.tcsetattr(self.slave, termios.TCSANOW, self.cooked)
        self.connect()
        script = self.start(SEND, "macbinary", self.device, "Letter.as")
        self.expect(b"\x1bb")
        self.far.sendall(ACK)
        self.assert_letter(self.rx())
        self.finish(script)
        self.assertEqual(termios.tcgetattr(self.slave), self.cooked)
        self.assertEqual(os.listdir(self.dir / "tmp"), [])

    def test_escape_b_unacknowledged_with_crcs_from_standard_input(self):
        self.connect()
        with open(self.dir / "Letter.bin", "rb") as letter:
            script = self.start(SEND, "macbinary", self.device, "-", stdin=letter)
        self.expect(b"\x1bb")
        self.assertEqual(self.rx("--with-crc"), MACBINARY)
        self.finish(script)

    def test_escape_a_sends_three_parts(self):
        self.connect()
        script = self.start(SEND, "macterminal", self.device, "Letter.bin")
        self.expect(b"\x1ba")
        self.far.sendall(ACK)
        parts = [self.rx() for _ in range(3)]
        self.assertEqual([len(part) for part in parts], [128, 768, 384])
        self.assert_letter(b"".join(parts))
        self.finish(script)

    @needs("nulib2")
    def test_binary2_past_block_255(self):
        program = random.Random(3).randbytes(33000)
        self.write("PROG", program)
        self.connect()
        script = self.start(SEND, "binary2", self.device, "--set", "prodos.type=BIN",
                            "--set", "prodos.aux=2000", "PROG")
        self.write("got/PROG.BNY", self.rx())
        self.finish(script)
        self.tool("nulib2", "-xe", "PROG.BNY", cwd=self.dir / "got")
        self.assertEqual(tree(self.dir / "got")["PROG#062000"], program)

    def test_text_gains_line_feeds_and_is_padded_with_nuls(self):
        self.write("note", b"one\rtwo\nthree\r\n")
        self.connect()
        script = self.start(SEND, "text", self.device, "note")
        self.assertEqual(self.rx(), padded(b"one\r\ntwo\r\nthree\r\n"))
        self.finish(script)


@needs("sx", "rx", "timeout")
class Receiving(Transfer):
    def test_escape_b_after_other_output(self):
        self.connect()
        script = self.start(RECEIVE, "macbinary", self.device, "--to", "files", "got")
        self.far.sendall(b"a b\r\n\x1b[0m\x1b\x1bb")
        self.expect(ACK)
        self.sx(MACBINARY)
        self.finish(script)
        self.assert_extracted("got")
        self.assertEqual(os.listdir(self.dir / "tmp"), [])

    def test_escape_b_followed_by_text(self):
        self.connect()
        script = self.start(RECEIVE, "macbinary", self.device, "--to", "files", "-")
        self.far.sendall(b"\x1bb")
        self.expect(ACK)
        self.sx(padded(b"one\r\ntwo\r\n"))
        self.assertEqual(self.finish(script)[0], b"one\ntwo\n")

    def test_escape_a_drops_the_padding_of_each_fork(self):
        self.connect()
        script = self.start(RECEIVE, "macterminal", self.device, "--to", "files", "got")
        self.far.sendall(b"\x1ba")
        self.expect(ACK)
        for part in mac_header(), DATA, RESOURCE:
            self.sx(part)
        self.finish(script)
        self.assert_extracted("got")

    def test_binary2_in_1k_blocks(self):
        program = random.Random(4).randbytes(3000)
        header = struct.pack("<3sBBHBH8xBxHx65p40x", b"\nGL", 0xC3, 0x06, 0x2000, 2, 7, 2, len(program), b"PROG")
        self.connect()
        script = self.start(RECEIVE, "binary2", self.device, "--to", "prodos-names", "got")
        self.sx(header + program, "--1k")
        self.finish(script)
        self.assertEqual(tree(self.dir / "got")["PROG#062000"], program)

    def test_text_loses_line_feeds_and_control_z(self):
        self.connect()
        script = self.start(RECEIVE, "text", self.device, "--to", "files", "-")
        self.sx(b"one\r\ntwo\r\n")
        self.assertEqual(self.finish(script)[0], b"one\ntwo\n")


@needs("sx", "rx", "timeout")
class BothScripts(Transfer):
    def transfer(self, *mode):
        master, _, device = self.terminal()
        self.connect(master)
        receiver = self.start(RECEIVE, *mode, device, "--to", "files", "got")
        self.finish(self.start(SEND, *mode, self.device, "Letter.bin"))
        self.finish(receiver)

    def test_macbinary_with_no_handshake(self):
        self.transfer("-n", "macbinary")
        self.assert_extracted("got")

    def test_three_parts_with_an_empty_data_fork(self):
        self.write("Letter.bin", mac_header(data=b"") + padded(RESOURCE))
        self.transfer("macterminal")
        self.assert_extracted("got", data=b"")


@needs("rx", "timeout", "tomac")
class Tomac(Transfer):
    def test_tomac_to_the_script(self):
        self.connect()
        script = self.start(RECEIVE, "macterminal", self.device, "--to", "files", "got")
        self.finish(self.start("tomac", "Letter.bin", stderr=self.far))  # its line is standard error
        self.finish(script)
        self.assert_extracted("got")


@needs("sx", "timeout", "frommac")
class Frommac(Transfer):
    def test_the_script_to_frommac(self):
        self.connect()
        (self.dir / "got").mkdir()
        # frommac asks for the header only when its first wait runs out, which takes -T.
        frommac = self.start("frommac", "-T", "-3", cwd=self.dir / "got", stderr=self.far)
        self.finish(self.start(SEND, "macterminal", self.device, "Letter.bin"))
        self.finish(frommac)
        files = tree(self.dir / "got")
        self.assertEqual((files["Letter.data"], files["Letter.rsrc"]), (DATA, RESOURCE))
        self.assertEqual(files["Letter.info"][:99], mac_header()[:99])


@needs("sx", "rx", "timeout")
class Failures(Transfer):
    def test_a_silent_line(self):
        sender = self.start(SEND, "-t", "1", "macbinary", self.device, "Letter.bin")
        receiver = self.start(RECEIVE, "-t", "1", "macbinary", self.terminal()[2], "got.bin")
        self.assertIn(b"no answer", self.finish(sender, 1)[1])
        self.assertIn(b"no handshake", self.finish(receiver, 1)[1])
        self.assertEqual(os.listdir(self.dir / "tmp"), [])

    def test_the_receiver_cancels(self):
        self.connect()
        script = self.start(SEND, "macbinary", self.device, "Letter.bin")
        self.expect(b"\x1bb")
        self.far.sendall(NAK)
        self.expect(b"\x01\x01\xfe")
        self.far.sendall(CAN * 2)
        self.assertIn(b"cancelled", self.finish(script, 1)[1])

    def test_bad_input_puts_nothing_on_the_line(self):
        self.finish(self.start(SEND, "macbinary", self.device, "missing"), 1)
        self.assertEqual(select.select([self.master], [], [], 0.1)[0], [])

    def test_what_cannot_be_converted_is_kept(self):
        self.connect()
        script = self.start(RECEIVE, "binary2", self.device, "--to", "files", "got")
        self.sx(b"x" * 128)
        self.assertIn(b"is kept in", self.finish(script, 1)[1])
        self.assertEqual(list(tree(self.dir / "tmp").values()), [b"x" * 128])
