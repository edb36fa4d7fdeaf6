"""Reports of each kind, with a name that tries to be markup, a formula and a command."""
import html.parser
import xml.etree.ElementTree
from fabrics import ibnetdiscover, regular_tree
from support import SMALL, Case, main, sets

NAME = "=a'\"<script>x</script>`touch hit`$(touch hit)&@b\\"


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text, self.links = [], "", []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href", "xlink:href") and value[0] != "#"]

    def handle_data(self, data):
        self.text += data


class Report(Case):
    def check(self, figures, *options):
        self.esrsim("report", "out `x`", *options)
        page = Page(self.read("out `x`/report.html"))
        self.assertIn(NAME, page.text)
        self.assertEqual((page.tags.count("svg"), page.tags.count("script"), page.links), (len(figures), 0, []))
        self.assertFalse(list(self.dir.rglob("hit")))
        for figure in figures:
            xml.etree.ElementTree.parse(self.dir / f"out `x`/{figure}.svg")
            self.assertEqual((self.dir / f"out `x`/{figure}.pdf").read_bytes()[:5], b"%PDF-")
            self.assertTrue(self.table(f"out `x`/{figure}.csv"))
        return page

    def produce(self, command, text, *settings, status=0):
        self.esrsim(command, self.write("s.ini", SMALL + text), "--out", "out `x`", *sets(f"problem.name={NAME}", *settings), status=status)

    def test_a_run(self):
        self.produce("run", f"[failure {NAME}]\nnodes = 5\niteration = 9\n")
        self.assertIn("simulated time (ms)", self.check(["residual", "time", "machine", "traffic"]).text)
        states = [row["state"] for row in self.table("out `x`/machine.csv") if row["part"] == "node"]
        self.assertEqual((states.index("dead"), states.index("replacement")), (5, 16))

    def test_a_lost_run(self):
        self.produce("run", "[failure]\nnodes = 2-9\niteration = 9\n", "platform.topology=torus", status=3)
        self.assertIn("state-lost", self.check(["residual", "machine", "traffic"]).text)

    def test_every_network_is_drawn_with_its_damage(self):
        self.write("net", ibnetdiscover(regular_tree(4, 6, 2)).replace("leaf3", "`touch hit`'$(touch hit)"))
        for network, nodes, switches in (("topology=torus", 144, 144), ("topology=dragonfly", 144, 48),
                                         ("file=net", 24, 8)):
            self.produce("run", "[failure]\nswitch = leaf:1\niteration = 9\n", f"platform.{network}",
                         "resilience.placement=topology")
            self.check(["residual", "time", "machine", "traffic"])
            parts = [row for row in self.table("out `x`/machine.csv") if row["part"] != "link"]
            self.assertEqual([row["part"] for row in parts], ["node"] * nodes + ["switch"] * switches)
            self.assertEqual([k for k, row in enumerate(parts) if row["state"] == "dead"], [nodes + 1])
            self.assertEqual(len({(row["x"], row["y"]) for row in parts}), len(parts))

    def test_a_validation(self):
        self.produce("validate", "")
        self.check(["bounds", "rounds", "link-bounds"])

    def test_lines(self):
        self.produce("sweep", f"[sweep]\nplatform.latency = 1us | 2us | 3us\nproblem.rhs = b | {NAME}\ncommand = plan\n")
        page = self.check(["sweep-extra-elements-1"])
        self.assertEqual(page.tags.count("tr"), 7)
        self.assertIn("`touch hit`$(touch hit)&@b", self.read("out `x`/sweep-extra-elements-1.svg").replace("&amp;", "&"))
        self.assertEqual(self.table("out `x`/results.csv")[0]["scenario"], "'" + NAME)

    def test_a_heat_map(self):
        self.produce("sweep", "[sweep]\nplatform.latency = 1us|2us|3us|4us|5us\nplatform.speed = 1Gf|2Gf|3Gf|4Gf|5Gf\n")
        self.check(["sweep-time-total-1", "sweep-overhead-with-failures-1"])

    def test_seeds(self):
        self.produce("sweep", "[random]\nnode-mtbf = 50ms\n[sweep]\nseeds = 4\n")
        self.check(["sweep-survival-rate-1", "sweep-mean-time-1"])

    def drawn(self, figure):
        """The values of its x axis, its series and its panels, and its script."""
        rows = self.table(f"out `x`/{figure}.csv")
        return *(list(dict.fromkeys(row[role] for row in rows)) for role in ("x", "series", "panel")), self.read(f"out `x`/{figure}.gp")

    def test_numbers_take_the_x_axis(self):
        self.produce("sweep", "[sweep]\nresilience.strategy = esr|esrp|restart|checkpoint\nrandom.node-mtbf = 2s|50ms|0.3s\nseeds = 2\n")
        self.assertIn("random.node-mtbf (s)", self.check(["sweep-survival-rate-1", "sweep-mean-time-1"]).text)
        x, series, panels, script = self.drawn("sweep-survival-rate-1")
        self.assertEqual((x, series, panels), (["50ms", "0.3s", "2s"], ["esr", "esrp", "restart", "checkpoint"], [""]))
        self.assertIn("set logscale x", script)
        self.assertIn("yrange [0:100]", script)
        self.check(["sweep-iterations-begun-1"], "--y=iterations_begun")
        runs = [int(row["iterations_begun"]) for row in self.table("out `x`/results.csv")
                if (row["resilience.strategy"], row["random.node-mtbf"]) == ("esr", "50ms")]
        self.assertEqual(float(self.table("out `x`/sweep-iterations-begun-1.csv")[0]["value"]), sum(runs) / 2)

    def test_panels_and_choices(self):
        self.produce("sweep", "[failure]\nnodes = 2\n[sweep]\nplatform.down & platform.up = 4,6 & 1,2 | 8,3 & 1,4\n"
                     "job.mapping = packed|spread\nfailure.progress = 20%|50%|80%\n")
        self.check(["sweep-time-total-1", "sweep-overhead-with-failures-1"])
        self.assertEqual(self.drawn("sweep-time-total-1")[:3],
                         (["20%", "50%", "80%"], ["packed", "spread"], ["platform.down = 4,6", "platform.down = 8,3"]))
        page = self.check(["sweep-time-recovery-1"], "--x=job.mapping", "--y=time.recovery", "--series=failure.progress", "--panels=platform.up")
        self.assertIn("time.recovery (ms)", page.text)
        self.assertEqual(self.drawn("sweep-time-recovery-1")[:3],
                         (["packed", "spread"], ["20%", "50%", "80%"], ["platform.up = 1,2", "platform.up = 1,4"]))
        self.refused("--x job.maping.*did you mean job.mapping", "report", "out `x`", "--x=job.maping")
        self.refused("no point has a number", "report", "out `x`", "--y=status")

    def test_advice(self):
        self.produce("advise", "[random]\nnode-mtbf = 10d\n[advice]\nduration = 1d\n")
        self.check(["advice", "advice-map", "advice-rates-1"])
        self.refused("holds none", "report", "out `x`", "--x=job.nodes")

    def test_a_folder_without_results(self):
        self.refused("no results", "report", ".")
        self.write("run.json", '{"format": 2}')
        self.refused("format 1", "report", ".")


if __name__ == "__main__":
    main()
