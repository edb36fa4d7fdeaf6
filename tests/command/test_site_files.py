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

    def test_benchmarks(self):
        for flag, names, more, key, value in (
                ("--between", ["osu-device-bw.out", "osu-plain.out"], [], "bandwidth", "12 GB/s"),
                ("--between", ["osu-host-and-device.out"], [], "bandwidth", "12 GB/s"),
                ("--between", ["osu-bw-zero.out"], [], "bandwidth", "110 MB/s"),
                ("--stream", ["stream-mpi-1-then-4nodes.out"], ["--ranks-per-node=16"], "memory-bandwidth", "100 GB/s"),
                ("--stream", ["stream-copies.txt"], ["--ranks-per-node=32"], "memory-bandwidth", "200 GB/s")):
            found = self.result("calibrate", "--platform=p.ini",
                                extra=[f"{flag}={SITE / name}" for name in names] + more)
            number, unit = next(entry["value"] for entry in found["keys"] if entry["key"] == key).split()
            self.assertEqual(f"{float(number):.3g} {unit}", value, names)
        self.refused("32 pairs", "calibrate", "--platform=p.ini", "--between", SITE / "imb-p2p.out")

    def test_matrices(self):
        for name in ("m-v73-hdf5storage.mat", "m-v73-sparse.mat", "m-recipe.npz"):
            run = self.small(f"problem.matrix={SITE / name}")
            self.assertEqual((run["matrix"]["rows"], run["matrix"]["nonzeros"]), (40, 118), name)


if __name__ == "__main__":
    if not SITE.is_dir():
        print("skipped: there is no faults/site/ beside ESRSIM_TEST_DATA")
        sys.exit(77)
    main()
