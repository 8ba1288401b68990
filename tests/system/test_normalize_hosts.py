"""normalize agrees with convert on names that a folder as a whole explains, and keeps its mirror."""
import layouts
import mac_hosts
from collection import Collection


class Hosts(Collection):
    def paths(self, source):
        return sorted(entry["path"] for entry in self.entries(source) if entry["kind"] == "file")

    def test_the_root_of_an_acorn_disc(self):
        self.add("disc/$/PROG", b"code")
        self.add("disc/$/PROG.inf", b"$.PROG 00001900 00008023\n")
        self.add("disc/$/Plain")
        self.add("other/$/Plain")
        self.normalize()
        self.assertEqual(self.data()["disc/$/PROG"], b"code")
        self.assertEqual(self.paths("out/data"), self.paths("in"))
        self.assertEqual(self.paths("in"), [["disc", "PROG"], ["disc", "Plain"], ["other", "$", "Plain"]])

    def test_a_punycode_folder(self):
        self.add("xn--bcher-kva/a.bin", layouts.macbinary(b"A", b"data", b"fork"))
        self.add("xn--bcher-kva/Plain")
        self.normalize()
        self.assertEqual(self.paths("out/data"), [["bücher", "A"], ["bücher", "Plain"]])

    def test_the_macintosh_names_of_folders(self):
        files = {"A:B/Plain": b"1", "A:B/deep/C:D/G": b"2", "A:B/deep/C:D/._G": mac_hosts.macos(),
                 "Zip:ped/G": b"3", "__MACOSX/Zip:ped/._G": mac_hosts.macos(),
                 "Own:One/G": b"4", "Own:One/._G": mac_hosts.macos(), "._Own:One": mac_hosts.macos(b"window..", b""),
                 "SMB\uf022share/G": b"5", "SMB\uf022share/._G": mac_hosts.macos(),
                 "n/In:2fOut/G": b"6", "n/In:2fOut/.AppleDouble/G": mac_hosts.netatalk2(),
                 "n/Caf:8e/Plain": b"7", "n/G": b"8", "n/.AppleDouble/G": mac_hosts.netatalk2(),
                 "b/Caf\udc8e/G": b"9", "b/Caf\udc8e/.finf/G": layouts.finder(b"APPLFrry")}
        for name, content in files.items():
            self.add(name, content)
        wanted = sorted(path.split("|") for path in ("A/B|Plain", "A/B|deep|C/D|G", "Zip/ped|G", "Own/One|G", "n|G",
                                                     "SMB/share|G", "n|In/Out|G", "n|Café|Plain", "b|Café|G"))
        self.assertEqual(self.paths("in"), wanted)
        runs = [("one",), ("one",), ("--shard", "1/2", "two"), ("--shard", "2/2", "two"), ("two",),
                ("--to", "appledouble", "double"), ("--to", "basilisk", "basilisk")]
        for *options, output in runs:
            self.metaferry("normalize", *options, "in", output)
        for output in "one", "two", "double", "basilisk":
            with self.subTest(output):
                self.metaferry("verify", output)
                self.assertEqual(self.paths(f"{output}/data"), wanted)

    def test_a_served_name_with_no_header(self):
        self.add("share/App")
        self.add("share/.AppleDouble/App", mac_hosts.netatalk2())
        self.add("share/Caf:8e", b"served")
        self.add("home/At 12:8e", b"not served")
        self.normalize()
        self.assertEqual(self.data()["share/Caf_8e"], b"served")
        self.assertEqual(self.paths("out/data"), self.paths("in"))
        self.assertEqual(self.paths("in"), [["home", "At 12:8e"], ["share", "App"], ["share", "Café"]])

    def test_the_server_s_own_files_are_copied(self):
        self.add("App")
        self.add(".AppleDouble/App", mac_hosts.netatalk2())
        self.add(".AppleDB/cnid2.db", b"ids")
        self.add(".AppleDesktop/t/ttxt.icon", b"icon")
        self.normalize()
        self.assertEqual((self.data()[".AppleDB/cnid2.db"], self.data()[".AppleDesktop/t/ttxt.icon"]),
                         (b"ids", b"icon"))
        self.assert_accounted_for()
