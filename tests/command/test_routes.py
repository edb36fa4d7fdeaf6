"""Forwarding tables: what is read, and that every command follows them."""
import re

from fabrics import forwarding_tables, ibnetdiscover, link_info, regular_tree, through
from support import Case, main, sets

TREE = regular_tree(4, 4, 2)
JOB = "[problem]\nmatrix = circuit:4000\n[platform]\nfile = net\nroutes = fts\n[job]\nnodes = 12\n"
ONE_SPINE = through(lambda _: 1)


def dump(choose=ONE_SPINE, without=""):
    return "".join(text for switch, text in forwarding_tables(TREE, choose).items() if switch != without)


class Routes(Case):
    def setUp(self):
        super().setUp()
        self.write("net", ibnetdiscover(TREE))
        self.write("job.ini", JOB)

    def trace(self, pair, tables=None, path="fts"):
        if tables:
            self.write(path, tables)
        found = self.result("platform", "net", extra=["--routes", path, "--trace", pair])
        self.route, self.load = found["route"], found["route_load"]
        self.warnings = {warning["code"]: warning["message"] for warning in found["warnings"]}
        return [step["name"] for step in found["route"]]

    def test_a_listing_without_the_adapters_guids(self):
        self.write("net", link_info(TREE, adapters=False))
        self.assertEqual((self.trace("cn000,cn004", dump()), self.warnings), (["leaf0", "spine1", "leaf1"], {}))

    def test_every_form_gives_the_route(self):
        text = dump()
        for switch, table in forwarding_tables(TREE, ONE_SPINE).items():
            self.write(f"folder/{switch}.txt", table)
        multicast = ("Multicast mlids [0xc000-0xc3ff] of switch Lid 2 guid 0x01 (x):\n"
                     "     Ports: 0 1\n MLid\n0xc000   x\n")
        second_lids = re.sub(r"(0x00(..) )... : \(Channel Adapter (portguid \w+).*\n",
                             r"\g<0>0x01\2 005 : (path #2 out of 2: \3)\n", text)
        opensm = re.sub(r" : \((.*)\)\n", r" # \1\n", text)
        for tables, path in ((None, "folder"), *((form, "fts") for form in (
                text, re.sub(r" : \(.*", " ", text), opensm, multicast + text, second_lids, text * 2,
                text.replace("0x00", "0x07").replace("0x0702c9", "0x0002c9"),
                text.replace("\n", "\r\n").encode("utf-16")))):
            with self.subTest(tables):
                self.assertEqual(self.trace("cn000,cn008", tables, path), ["leaf0", "spine1", "leaf2"])
                self.assertEqual(([step["port"] for step in self.route], self.warnings), ([6, 3, 1], {}))
        self.assertEqual(self.route[0]["guid"], "0x0002c9030000a010")
        self.assertEqual((self.load["busiest"], self.load["mean"]), (4 * 12, 4 * 12 / 2))

    def test_routes_need_not_be_short(self):
        detour = {"leaf0": "spine0", "spine0": "leaf1", "leaf1": "spine1"}
        tables = dump(lambda switch, host: host == "cn008" and detour.get(switch) or ONE_SPINE(switch, host))
        self.assertEqual(self.trace("cn000,cn008", tables), ["leaf0", "spine0", "leaf1", "spine1", "leaf2"])
        plan = self.result("plan", "job.ini", "job.hosts=cn000,cn008", "job.nodes=2", "resilience.copies=1")
        self.close(plan["lambda_max"], 6 * 0.5e-6)

    def test_gaps_take_shortest_paths_and_are_told(self):
        self.assertEqual(self.trace("cn000,cn008", dump(without="spine1")), ["leaf0", "spine1", "leaf2"])
        self.assertRegex(self.warnings["routes-incomplete"], "192 of 240 pairs.*no table for spine1")
        noisy = dump(lambda switch, host: None if (switch, host) == ("leaf0", "cn008") else ONE_SPINE(switch, host))
        noisy = "ibwarn: [71] mad_rpc: _do_madrpc failed; dport (Lid 9)\n" + noisy.replace(" 001 :", " 033 :", 1)
        self.assertEqual(self.trace("cn000,cn008", noisy)[::2], ["leaf0", "leaf2"])
        self.assertRegex(self.warnings["routes-lines"], "^1 lines .*fts:1: 'ibwarn")
        self.assertRegex(self.warnings["routes-mismatch"], "^1 entries lead to a port that has no cable.*fts:5")
        self.assertRegex(self.warnings["routes-incomplete"], "19 of 240 pairs")

    def test_a_job_takes_the_times_of_the_network_that_the_tables_use(self):
        self.write("fts", dump())
        self.write("narrow", ibnetdiscover([cable for cable in TREE if cable[1] != "spine0"]))
        narrow = ["platform.routes=", "platform.file=narrow"]
        for engine in ("engine=smpi", "engine=direct", "mode=full"):
            tables, expected, static = (self.result("run", "job.ini", f"simulation.{engine}", *settings)
                                        for settings in ([], narrow, ["platform.routing=static"]))
            self.close(tables["time"]["total"], expected["time"]["total"])
            self.assertLess(static["time"]["total"], 0.98 * tables["time"]["total"])
        self.assertEqual((tables["inputs"]["platform"]["routing"], static["warnings"][0]["code"]),
                         ("tables", "unused-key"))
        for command, field in (("plan", "link_bounds"), ("validate", "exchange")):
            self.assertEqual(self.result(command, "job.ini")[field], self.result(command, "job.ini", *narrow)[field])
        self.esrsim("platform", "job.ini", "--xml", "net.xml")
        self.close(self.result("run", "job.ini", "platform.routes=", "platform.file=net.xml")["time"]["total"],
                   tables["time"]["total"])

    def test_broken_routes_fall_back(self):
        self.write("fts", dump())
        for failure in (["failure.switch=spine1"], ["failure.link=leaf[0-3]-spine1"]):
            runs = [self.result("run", "job.ini", "failure.iteration=2", *failure, f"platform.routing={routing}")
                    for routing in ("tables", "static")]
            self.assertEqual([(run["status"], run["recoveries"]) for run in runs], [("converged", [])] * 2)
            self.close(runs[0]["time"]["total"], runs[0]["time"]["undisturbed"], 0.02)

    def test_a_sweep_notices_new_tables(self):
        times = set()
        for choose in (ONE_SPINE, through(lambda node: node % 2)):
            self.write("fts", dump(choose))
            self.esrsim("sweep", "job.ini", "--out", "out", *sets("sweep.resilience.copies=1"))
            times.add(self.table("out/results.csv")[0]["time.total"])
        self.assertEqual(len(times), 2)

    def test_a_generated_network(self):
        found = self.result("platform", "small.ini", extra=["--trace", "0,5"])
        self.assertEqual(found["route"], [{"name": name} for name in ("leaf:0", "spine:1", "leaf:1")])

    def test_mistakes(self):
        loop = {"spine1": "leaf1", "leaf1": "spine0", "spine0": "leaf0"}
        for pattern, tables, *options in (
                (r"fts:\d+: .*for cn008 round a loop: leaf0 -> spine1 -> leaf1 -> spine0 -> leaf0",
                 dump(lambda switch, host: host == "cn008" and loop.get(switch) or ONE_SPINE(switch, host))),
                ("fts: .*no output of ibroute", "nothing\n"),
                ("fts:1: .*no switch of", dump().replace("0x0002", "0x9")),
                ("--trace cn000: name two", dump(), "--trace", "cn000"), ("no node cn99", dump(), "--trace=0,cn99")):
            self.refused(pattern, "platform", "net", "--routes", self.write("fts", tables), *options)
        self.refused("ibnetdiscover", "platform", "small.ini", "--routes", "fts")
        self.refused("routes = PATH", "platform", "net", *sets("platform.routing=tables"))


if __name__ == "__main__":
    main()
