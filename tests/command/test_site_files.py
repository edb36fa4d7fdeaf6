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

    def test_networks(self):
        for name, hosts, switches in (
                ("ib-name-map-dual.topo", "kea[0-3]", 3), ("ib-interleaved.topo", "cn[0-7]", 3),
                ("dual-port.ports", "n[0-3]", 2), ("dual-port.txt", "n[0-3]", 2), ("ib-linkinfo.txt", "w[1-2]", 1),
                ("tree-empty-switch.conf", "w-[0-7]", 4), ("topology.yaml", "n[1-8]", 3), ("speedk.conf", "n[0-7]", 3),
                ("scontrol-tree.txt", "n[1-8]", 3), ("scontrol-block.txt", "n[1-8]", 3),
                ("blocks-default.conf", "n[0-31]", 15), ("blocks-explicit.conf", "n[0-31]", 15)):
            found = self.result("platform", SITE / name)
            self.assertEqual((found["hosts"], found["switches"]), (hosts, switches), name)
        for name, root in (("block-padding.conf", "b1..b4"), ("tree-empty-switch.conf", "root")):
            switches = self.result("platform", SITE / name)["switch_list"]
            self.assertEqual([s["name"] for s in switches if s["position"].startswith("spine")], [root])


if __name__ == "__main__":
    if not SITE.is_dir():
        print("skipped: there is no faults/site/ beside ESRSIM_TEST_DATA")
        sys.exit(77)
    main()
