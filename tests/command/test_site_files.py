"""Files as sites have them, on which release 1.1 went wrong. They are not part of the project."""
import sys
from support import DATA, Case, main

SITE = DATA.parent / "faults/site"
DAY = 86400


class SiteFiles(Case):
    def test_failure_logs(self):
        for name, failures, days, repair in (("events-chained", 6, 1000, 43200), ("events-hostlist", 24, 250, 43200),
                                             ("events-fixed", 6, 1000, 43200), ("sinfo-R", 6, 1000, None)):
            columns = ["--time=TIMESTAMP", "--node=NODELIST"] if name == "sinfo-R" else \
                ["--time=TimeStart", "--end=TimeEnd", "--node=NodeName"]
            for flags in ([], columns):
                found = self.result("rates", SITE / f"{name}.txt", extra=["--nodes=100", *flags])
                self.assertEqual([found[key] for key in ("failures", "moments", "node_mtbf", "node_repair")],
                                 [failures, 6, days * DAY, repair], name)
        self.assertEqual(self.result("rates", SITE / "events-quote.txt", extra=["--nodes=64"])["failures"], 20)


if __name__ == "__main__":
    if not SITE.is_dir():
        print("skipped: there is no faults/site/ beside ESRSIM_TEST_DATA")
        sys.exit(77)
    main()
