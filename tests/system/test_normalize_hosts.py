"""normalize agrees with convert on names that a folder as a whole explains, and keeps its mirror."""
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
