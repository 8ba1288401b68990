"""BinHex files that were posted in parts."""
import random

import layouts as lay
from harness import Case

DATA = random.Random(3).randbytes(600)
DIGITS = "".join(lay.binhex(b"Game", DATA).decode().split(")", 1)[1].split())
HEADERS = ["", "From: someone@example.org", "Re: Game, part 2", ""]
SIGNATURES = [["-- ", "A poster"], ["", "--", "Bill"], ["Bill"], ["-" * 64, "BILL", "-+" * 32],
              ["", "ALL CAPITAL LETTER", ":-)"], ["--- end of part 1 ---", "", "---"]]


def folded(width):
    return [DIGITS[at:at + width] for at in range(0, len(DIGITS), width)]


class Parts(Case):
    def assert_joined(self, lines, at, between, end="\n"):
        self.write("a.hqx", end.join([*lines[:at], *between, *lines[at:], "-- ", ""]).encode())
        self.assertEqual(self.metaferry("convert", "--to", "files", "a.hqx", "-").stdout, DATA)

    def test_signatures_are_skipped(self):
        for signature in SIGNATURES:
            for end in "\n", "\r\n", "\r":
                with self.subTest(signature=signature, end=end):
                    self.assert_joined(folded(64), 4, signature + HEADERS, end)

    def test_the_last_part_may_be_one_short_line(self):
        self.assert_joined(folded(64), -1, SIGNATURES[0] + HEADERS)

    def test_lines_may_be_narrow(self):
        self.assert_joined(folded(40), 4, SIGNATURES[0] + HEADERS)

    def test_lines_may_have_been_folded_again(self):
        lines = [piece for line in folded(64) for piece in (line[:61], line[61:]) if piece]
        self.assert_joined(lines, 8, SIGNATURES[0] + HEADERS, "\r\n")

    def test_a_missing_line_is_still_damage(self):
        lines = folded(64)
        damaged = "\n".join([*lines[:4], "-- ", *HEADERS, *lines[5:], ""])
        self.write("a.hqx", damaged.encode() + lay.binhex(b"Next", DATA))
        listing = self.json("list", "a.hqx", status=1)
        self.assertEqual(["damage" in entry for entry in listing["entries"]], [True, False])
