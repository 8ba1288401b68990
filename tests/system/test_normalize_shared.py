"""normalize, shared among machines and among threads."""
import json
import os
import resource
import subprocess

import layouts
from collection import Collection
from harness import METAFERRY, ROOT, needs


class Shards(Collection):
    def test_shards_at_once_leave_only_the_merging(self):
        self.add_samples()
        self.add_rivals(120)
        runs = [subprocess.Popen([METAFERRY, "normalize", "--json", "--bag", "--shard", f"{share}/4", "in", "out"],
                                 cwd=self.dir, stdout=subprocess.PIPE) for share in range(1, 5)]
        shares = [json.loads(run.communicate()[0])["summary"]["files"] for run in runs]
        self.assertEqual([run.returncode for run in runs], [0] * 4)
        self.assertGreater(min(shares), 0)
        self.assertFalse((self.dir / "out/report.jsonl").exists())
        self.assertIn(b"run it again", self.metaferry("verify", "out", status=1).stderr)
        merged = self.normalize("--bag")
        self.assertEqual((merged["files"], merged["unchanged"]), (sum(shares), sum(shares)))
        self.assert_as_if_fresh("--bag")

    def test_the_last_run_does_a_missing_share(self):
        self.add_rivals(40)
        done = self.normalize("--shard", "2/2")["files"]
        self.assertEqual(self.normalize()["unchanged"], done)
        self.assert_as_if_fresh()

    def test_many_folders_are_dealt_out_evenly(self):
        for number in range(72):
            folder = f"{'Shelf' if number % 2 else 'SHELF'}/box{number % 36}?"
            self.add(f"{folder}/{number}.bin", layouts.macbinary(b"Same", b"%d" % number))
        self.add("Shelf/box1?/.AppleDouble/a", layouts.apple_file([(2, b"fork")], double=True))
        self.add("Shelf/box1?/a")
        (self.dir / "in/empty/too").mkdir(parents=True)
        shares = [self.normalize("--shard", f"{share}/6")["files"] for share in range(1, 7)]
        self.assertEqual((sum(shares), min(shares)), (74, 12))
        self.assertEqual(self.normalize("--shard", "4/6")["unchanged"], shares[3])
        self.assertEqual(self.normalize()["unchanged"], 74)
        self.assert_as_if_fresh()

    def test_more_journals_than_descriptors(self):
        self.add_rivals(100)
        for share in range(1, 13):
            self.normalize("-j8", "--shard", f"{share}/12")
        merged = self.normalize("-j1", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48)))
        self.assertEqual(merged["unchanged"], merged["files"])
        self.assert_as_if_fresh()

    def test_shares_count_from_one(self):
        self.add("a")
        for share in "0/2", "3/2", "1/0", "1":
            self.metaferry("normalize", "--shard", share, "in", "out", status=2)

    @needs("parallel")
    def test_the_gnu_parallel_recipe(self):
        self.add_rivals(40)
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900)[:500])
        (self.dir / "it's {} $here").symlink_to("in")
        (self.dir / "bin").mkdir()
        (self.dir / "bin/metaferry").symlink_to(os.path.abspath(METAFERRY))
        done = self.tool(ROOT / "docs/examples/normalize-parallel.sh", "3", "it's {} $here", "out", "--to", "inf",
                         status=1,
                         env={**os.environ, "HOME": str(self.dir), "PATH": f"{self.dir}/bin:{os.environ['PATH']}"})
        self.assertIn(b"49 source files were unchanged", done.stdout)
        self.assert_as_if_fresh("--to", "inf", status=1)


class Threads(Collection):
    def test_the_bytes_do_not_depend_on_threads_zone_or_clock(self):
        self.add_samples()
        self.add_rivals(150)
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900)[:500])
        self.normalize("-j4", status=1, env={**os.environ, "TZ": "NZST-12", "SOURCE_DATE_EPOCH": "1"})
        self.assert_as_if_fresh(status=1)
        self.add("box0/a.bin", layouts.macbinary(b"Read Me", b"an earlier rival"))
        self.assertGreater(self.normalize("-j4", status=1)["unchanged"], 0)
        self.assert_as_if_fresh(status=1)
        self.metaferry("verify", "-j4", "out")
