"""Containers that --unwrap does not turn into a folder."""
import lay_archives as lay
from archive_case import TEXT, ArchiveCase, described
from collection import Collection, zipped
from lay_stuffit import File, classic, fork

PAYLOAD = classic(File(b"Payload", fork(TEXT)))
INSTALLER = File(b"Installer", fork(PAYLOAD), fork(b"code"), b"APPLSTi0\0\0")
READ_ME = File(b"Read Me", fork(b"hi"))


class InPlace(ArchiveCase):
    def unwrapped(self, archive):
        return {"/".join(entry["path"]): (entry.get("data"), entry.get("resource"))
                for entry in self.entries("--unwrap", self.write(self.name, archive))}

    def test_an_application_among_others_stays_whole(self):
        wrapped = self.metaferry("convert", "--from", "stuffit", "--to", "macbinary",
                                 self.write("a.sit", classic(INSTALLER)), "-").stdout
        for archive in classic(INSTALLER, READ_ME), zipped(**{"a.bin": wrapped, "Read Me": b"hi"}):
            self.assertEqual(self.unwrapped(archive), {"Installer": (described(PAYLOAD), described(b"code")),
                                                       "Read Me": (described(b"hi"), None)})

    def test_alone_it_is_opened(self):
        self.assertEqual(self.unwrapped(classic(INSTALLER))["Payload"], (described(TEXT), None))

    def test_a_doubled_file_takes_its_own_place_but_an_archive_is_a_folder(self):
        file = lay.File(b"Text", TEXT)
        found = self.unwrapped(zipped(**{"in/Text": lay.doubled(file), "in/All": lay.dda2(file)}))
        self.assertEqual(found, {"in/Text": (described(TEXT), None), "in/All/Text": (described(TEXT), None)})


class Normalized(Collection):
    def test_an_application_is_opened_beside_itself(self):
        self.add("a.sit", classic(INSTALLER, READ_ME))
        self.normalize()
        self.assertEqual([self.data()[f"a.sit.files/Installer{rest}"] for rest in ("", ".files/Payload")],
                         [PAYLOAD, TEXT])
