"""verify, on bags that other tools have made."""
import hashlib
import shutil

from harness import Case

ALGORITHMS = "md5", "sha1", "sha224", "sha256", "sha384", "sha512"
FILES = {"data/a": b"first", "data/sub/b": b"second"}


class Bags(Case):
    def manifest(self, algorithm, files, prefix=""):
        lines = "".join(f"{hashlib.new(algorithm, data).hexdigest()}  {name}\n" for name, data in files.items())
        self.write(f"bag/{prefix}manifest-{algorithm}.txt", lines.encode())

    def bag(self, files=FILES, algorithms=("sha256",), version="1.0"):
        shutil.rmtree(self.dir / "bag", ignore_errors=True)
        self.write("bag/bagit.txt", f"BagIt-Version: {version}\nTag-File-Character-Encoding: UTF-8\n".encode())
        for name, data in files.items():
            self.write(f"bag/{name}", data)
        for algorithm in algorithms:
            self.manifest(algorithm, files)

    def faults(self):
        return self.metaferry("verify", "bag", status=1).stderr.decode()

    def test_any_one_manifest_will_do(self):
        for algorithm in ALGORITHMS:
            self.bag(algorithms=[algorithm])
            self.metaferry("verify", "bag")
            self.write("bag/data/a", b"firsT")
            self.assertIn("data/a: has changed", self.faults())

    def test_every_manifest_and_tag_manifest_is_checked(self):
        for algorithm in ALGORITHMS:
            self.bag(algorithms=ALGORITHMS)
            self.write("bag/notes.txt", b"tag")
            self.manifest(algorithm, {"notes.txt": b"tag"}, "tag")
            self.metaferry("verify", "bag")
            self.manifest(algorithm, {**FILES, "data/a": b"other"})
            self.write("bag/notes.txt", b"taG")
            self.assertRegex(self.faults(), "(?s)data/a: has changed.*notes.txt: has changed")

    def test_a_missing_file_is_reported_once(self):
        self.bag(algorithms=ALGORITHMS)
        (self.dir / "bag/data/a").unlink()
        self.assertEqual(self.faults().count("is missing"), 1)

    def test_since_the_rfc_each_manifest_lists_every_file(self):
        for version, status in ("0.97", 0), ("1.0", 1):
            self.bag(version=version)
            self.manifest("md5", {"data/a": b"first"})
            said = self.metaferry("verify", "bag", status=status).stderr
        self.assertIn(b"data/sub/b: is not listed in manifest-md5.txt", said)

    def test_an_unknown_algorithm_is_not_passed_over(self):
        self.bag(algorithms=["sha256", "blake2b"])
        self.assertIn(b"manifest-blake2b.txt is not checked", self.metaferry("verify", "bag").stderr)
        self.bag(algorithms=["blake2b"])
        self.assertIn("needs a manifest", self.faults())

    def test_the_payload_oxum(self):
        self.bag()
        self.write("bag/bag-info.txt", b"Source-Organization: A\r\nPayload-Oxum: 11.2\r\n")
        self.metaferry("verify", "bag")
        for wrong in b"12.2", b"11.3", b"11", b"":
            self.write("bag/bag-info.txt", b"payload-oxum : " + wrong)
            self.assertIn("Payload-Oxum is not the payload's 11.2", self.faults())

    def test_percent_signs_left_as_they_are(self):
        files = {"data/5%": b"a", "data/5%25": b"b", "data/%0A": b"c", "data/Icon%25\r": b"d"}
        for version in "0.97", "1.0":
            self.bag(files, [], version)
            self.manifest("sha256", {name.replace("\r", "%0D"): data for name, data in files.items()})
            self.metaferry("verify", "bag")
            self.write("bag/data/5%25", b"a")
            self.assertIn("5%", self.faults())

    def test_accents_composed_or_not(self):
        # HFS Plus leaves the sign U+2260 whole.
        spellings = "data/\u00e9/\u2260\u00fc", "data/e\u0301/\u2260u\u0308", "data/\u00e9/=\u0338u\u0308"
        for on_disk in spellings:
            for listed in spellings:
                self.bag({on_disk: b"a"})
                self.manifest("sha256", {listed: b"a"})
                self.metaferry("verify", "bag")

    def test_a_second_spelling_is_an_extra_file(self):
        self.bag({"data/\u00e9": b"a"})
        self.write("bag/data/e\u0301", b"a")
        if len(list((self.dir / "bag/data").iterdir())) == 1:
            self.skipTest("needs a file system that tells the two apart")
        self.assertIn("is extra", self.faults())
