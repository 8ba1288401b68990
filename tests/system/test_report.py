"""report.html, in headless Chromium."""
import hashlib
import html
import json
import re
import zipfile

import lay_stuffit
import layouts
from harness import Case, needs

# It runs after the page's own script, and leaves its answer where the dumped page shows it.
PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const texts = selector => all(selector).map(element => element.textContent);
const rows = id => all(`#${id} tr:has(td)`).map(row => [...row.cells].map(cell => cell.textContent));
function search(words) {
  const box = document.getElementById("search");
  box.value = words;
  box.dispatchEvent(new Event("input"));
  return rows("entries").map(row => row[0]);
}
const answer = JSON.stringify(QUESTION);
document.body.appendChild(document.createElement("output")).textContent = answer;
</script>"""


@needs("chromium")
class Report(Case):
    def add(self, name, content=b""):
        self.write("in/" + name, content)

    def page(self, *options, status=0):
        (self.dir / "in").mkdir(exist_ok=True)
        self.metaferry("normalize", *options, "in", "out", status=status)
        return (self.dir / "out/report.html").read_text("utf-8")

    def ask(self, page, **questions):
        """Opens a copy of the page, alone in its folder, and evaluates each question in turn."""
        question = "{" + ", ".join(f"{name}: {code}" for name, code in questions.items()) + "}"
        copy = self.write("alone/report.html", (page + PROBE.replace("QUESTION", question)).encode())
        done = self.tool("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                         "--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr",
                         f"--user-data-dir={self.dir}/profile", "--dump-dom", copy.as_uri())
        self.assertEqual(re.findall(rb".*:CONSOLE.*", done.stderr), [])
        return json.loads(html.unescape(re.search("<output>(.*)</output>", done.stdout.decode(), re.S)[1]))

    def test_totals_charts_attention_duplicates_and_search(self):
        self.add("a.bin", layouts.macbinary(b"Letter", b"same", b"", b"WDBNMSWD", modified="1991-02-03T04:05:06"))
        self.add("b.bin", layouts.macbinary(b"In/Out", b"same", modified="1993-02-03T04:05:06"))
        self.add("c.bny", layouts.binary2(b"LANDER", b"abc", modified="1991-07-23T10:30"))
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900, modified="1993-01-01T00:00:00")[:200])
        self.add("prog", b"code")
        self.add("prog.inf", b"$.Menu 00001900 00008023\n")
        self.add("stuffed.hqx", layouts.binhex(b"Old.sitx", b"StuffIt!".ljust(64, b"\0")))
        (self.dir / "in/link").symlink_to("prog")
        page = self.page(status=1)
        self.assertNotRegex(page, r"https?:|\b(src|href)=|url\(|@import")
        digest = hashlib.sha256(b"same").hexdigest()
        seen = self.ask(page, lead='texts("#lead")[0]', totals='texts("#totals b, #totals span")',
                        formats='texts("#formats span")', platforms='texts("#platforms span")',
                        widths='all("#platforms i").map(bar => bar.offsetWidth)', years='texts("#years span, #years p")',
                        headings='all("summary").map(each => each.firstChild.data)', attention='rows("attention")',
                        duplicates='rows("duplicates")', by_name='search("lander")', by_two='search("macintosh 1991")',
                        by_hash=f'search("{digest[:12]}")', by_nothing='search("zebra")', everything='search("")')
        self.assertRegex(seen["lead"], "^8 source files gave 6 entries.* 2 source files could not")
        self.assertEqual(" ".join(seen["totals"]), "5 converted 1 companion 0 copied 1 damaged 1 failed")
        self.assertEqual((seen["formats"][:2], len(seen["formats"])), (["MacBinary", "3"], 8))
        self.assertEqual(seen["platforms"], ["Macintosh", "4", "Apple II", "1", "Acorn", "1"])
        self.assertAlmostEqual(seen["widths"][0] / seen["widths"][1], 4, delta=0.2)
        self.assertEqual(seen["years"][:6], ["2", "1991", "", "1992", "2", "1993"])
        self.assertEqual([heading.split(":")[0] for heading in seen["headings"]], ["Damaged", "Failed", "Renamed", "Not opened"])
        self.assertEqual([row[0] for row in seen["attention"]], ["cut.bin", "link", "b.bin", "stuffed.hqx"])
        self.assertEqual([row[:3] for row in seen["duplicates"]], [[digest[:12], "4 B", "2"]])
        self.assertEqual([seen[key] for key in ("by_name", "by_two", "by_hash", "by_nothing")],
                         [["LANDER"], ["Letter"], ["Letter", "In/Out"], []])
        self.assertEqual(len(seen["everything"]), 6)

    def test_only_dates_from_vintage_metadata_are_charted(self):
        self.add("a.bin", layouts.macbinary(b"Letter", b"dear", modified="1991-02-03T04:05:06"))
        for name in "plain", "TYPED#062000", "prog":
            self.add(name, b"x")
        self.add("prog.inf", b"$.Menu 00001900 00008023\n")
        with zipfile.ZipFile(self.dir / "in/new.zip", "w") as archive:
            for name, content in ("plain", "x"), ("prog", "x"), ("prog.inf", "$.Menu 00001900 00008023\n"):
                archive.writestr(zipfile.ZipInfo(name, (2019, 1, 2, 3, 4, 6)), content)
        self.assertEqual(self.ask(self.page(), years='texts("#years span, #years p")')["years"],
                         ["1", "1991", "Only dates from vintage metadata count; 5 files have none."])

    def test_what_is_still_shut_is_counted_by_kind(self):
        member = lay_stuffit.File(b"Secret", lay_stuffit.fork(b"text"))
        for name in "abc":
            self.add(name + ".sitx", b"StuffIt!".ljust(64, b"\0"))
        self.add("locked.sit", lay_stuffit.stuffit5(member, member._replace(name=b"Too"), key=b"12345"))
        self.add("odd.sit", lay_stuffit.classic(member._replace(data=member.data._replace(method=7))))
        self.add("open.sit", lay_stuffit.classic(member))
        self.assertEqual(self.ask(self.page(status=1), shut='texts("#shut span")')["shut"],
                         ["StuffIt X", "3", "encrypted", "2", "unsupported method or content", "1"])

    def test_losses_are_shown(self):
        self.add("a.bin", layouts.macbinary(b"Letter", b"dear", modified="1991-02-03T04:05:06"))
        seen = self.ask(self.page("--to", "binhex"), headings='texts("summary")', attention='rows("attention")')
        self.assertRegex(seen["headings"][0], "^Losses: 1 source file")
        self.assertIn("Letter: modified: ", seen["attention"][0][1])

    def test_names_stay_text(self):
        names = ["</script><img src=x onerror=f()>", "<!--<script>", "<b>&amp;\"'", "@DATA@", "${f()}"]
        for number, name in enumerate(names):
            self.add(f"{number}<i>.bin", layouts.macbinary(name.encode(), b"same"))
        self.add("8\x1b\u202e<u>")
        self.add("9<marquee>.bin", layouts.macbinary(b"<marquee>", b"c" * 900)[:200])
        seen = self.ask(self.page(status=1), names='search("")', scripts="document.scripts.length",
                        markup='all("img, u, marquee, td *").length')
        self.assertEqual(seen, {"names": [*names, "8\\x1B\\x202E<u>", "<marquee>"], "scripts": 3, "markup": 0})

    def test_an_empty_collection(self):
        seen = self.ask(self.page(), lead='texts("#lead")[0]', attention='texts("#attention")[0]')
        self.assertRegex(seen["lead"], "^0 source files gave 0 entries")
        self.assertRegex(seen["attention"], "^Nothing")

    def test_only_a_window_of_100000_entries_is_drawn(self):
        self.add("a.zip", layouts.zip_archive(*({"name": b"n%03d" % n, "data": b"%d" % n} for n in range(100))))
        page = self.page()
        # Repeating a real archive's line spares the disk 200,000 files.
        line = re.search(r'^\{"source":"a\.zip".*\n', page, re.M)[0]
        page = page.replace(line, "".join(line.replace("a.zip", f"box{n:03}.zip") for n in range(1000)))
        seen = self.ask(page, first='rows("entries").length', place='texts("#entries nav span")[0]',
                        next='(all("#entries button")[1].click(), rows("entries")[0][0])', many='search("n007").length',
                        last='search("box999 n099")', elements='all("*").length')
        self.assertLess(seen.pop("elements"), 2000)
        self.assertEqual(seen, {"first": 50, "place": "1 to 50 of 100,000", "next": "n050", "many": 50, "last": ["n099"]})
