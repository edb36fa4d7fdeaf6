"""The manual's pictures are those that their source draws today."""
from support import ESRSIM, ROOT, Case, main


class Pictures(Case):
    def test_they_are_up_to_date(self):
        self.call(ROOT / "docs/pictures/make", self.dir, ESRSIM=ESRSIM)
        drawn = {path.name: path.read_text() for path in self.dir.glob("*.svg")}
        kept = {path.name: path.read_text() for path in ROOT.glob("docs/pictures/*.svg")}
        self.assertEqual(drawn, kept, "run docs/pictures/make")


if __name__ == "__main__":
    main()
