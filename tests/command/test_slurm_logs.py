"""One history of outages, in each form that sacctmgr and sinfo print."""
import datetime

from support import Case, main

DAY, HOUR = 86400, 3600
COLUMNS = {"Cluster": 10, "NodeName": 15, "TimeStart": 19, "TimeEnd": 19, "State": 6, "Reason": 30, "User": 15}
FIGURES = ("failures", "moments", "span", "node_mtbf", "node_repair")
# Four failures on days 0, 10, 20 and 30, of 6 hours each: on 50 nodes, one in 500 days.
RIGHT = [4, 4, 30 * DAY, 500 * DAY, 6 * HOUR]


def moment(day, hour):
    if hour is None:
        return "Unknown"
    return (datetime.datetime(2025, 3, 1) + datetime.timedelta(days=day, hours=hour)).strftime("%Y-%m-%dT%H:%M:%S")


def event(node, day, start=0, end=6, state="DOWN*", reason="Not responding", cluster="hpc"):
    return dict(zip(COLUMNS, (cluster, node, moment(day, start), moment(day, end), state, reason, "slurm(64030)")),
                Duration=f"{(end or 0) - start:02.0f}:00:00")


EVENTS = [event(f"cn{k}", 10 * k) for k in range(4)]


def parsable(events, columns=COLUMNS, separator="|", ending=""):
    return "".join(separator.join(row[name] for name in columns) + ending + "\n"
                   for row in [{name: name for name in columns}, *events])


def fixed(events):
    def cell(text, width):
        return (text if len(text) <= width else text[:width - 1] + "+").rjust(width) + " "

    rows = [{name: name for name in COLUMNS}, {name: "-" * width for name, width in COLUMNS.items()}, *events]
    return "".join("".join(cell(row[name], width) for name, width in COLUMNS.items()) + "\n" for row in rows)


def sinfo(events, long=False):
    rows = [("REASON", "USER", "TIMESTAMP", "STATE", "NODELIST"),
            *((e["Reason"], "root", e["TimeStart"], e["State"].lower(), e["NodeName"]) for e in events)]
    form = "{0:20.20} {1:12} {2:19} {3:6} {4}\n" if long else "{0:20.20} {1:9} {2:19} {4}\n"
    return "Thu May 01 08:00:00 2025\n" * long + "".join(form.format(*row) for row in rows)


def without_header(text, lines=1):
    return text.split("\n", lines)[lines]


class SlurmLogs(Case):
    def fit(self, text, *options):
        found = self.result("rates", self.write("log", text), extra=["--nodes", 50, *options])
        self.warnings = {warning["code"]: warning["message"] for warning in found["warnings"]}
        return found

    def figures(self, text, *options):
        found = self.fit(text, *options)
        self.assertEqual(found["skipped"], 0)
        return [found[name] for name in FIGURES]

    def test_the_period_that_a_log_covers(self):
        events = [event(f"cn{k}", 10 * k) for k in range(6)]
        old = event("cn9", -900, end=24 * 903)
        self.fit(parsable([old, *events]))
        self.assertIn("95%", self.warnings["uncertain-period"])
        found = self.fit(parsable([old, *events]), "--from", moment(-5, 0))
        self.assertEqual([found[name] for name in ("failures", "outside", "period", "node_mtbf", "node_repair")],
                         [6, 1, 60 * DAY, 500 * DAY, 6 * HOUR])
        self.assertNotIn("uncertain-period", self.warnings)
        drains = [event("cn8", day, state="DRAIN") for day in (-300, 300)]
        self.fit(parsable(drains + events))
        self.assertIn("planned outages span", self.warnings["uncertain-period"])
        found = self.fit(parsable(drains + events), "--from", moment(-300, 0), "--to", moment(300, 0))
        self.assertEqual((found["node_mtbf"], "uncertain-period" in self.warnings), (5000 * DAY, False))

    def test_nodes_that_go_down_in_maintenance_are_pointed_out(self):
        stop = [event(f"cn{k}", 35, *hours, state=state)
                for k in range(9) for hours, state in (((0, 4), "MAINT"), ((4, 5), "DOWN*"))]
        self.fit(parsable(EVENTS + stop))
        self.assertIn("9 of the 13 failures", self.warnings["failures-after-drain"])

    def test_every_form_of_sacctmgr(self):
        resized = event("", 5, end=None, state="", reason="Cluster Registered TRES")
        events = [resized, *EVENTS[:3], event("cn3", 30, reason="a reason that is far too long for its column")]
        for text in (parsable(events), parsable(events, ending="|"), parsable(events, separator=","), fixed(events),
                     without_header(parsable(events)), without_header(fixed(events), 2), fixed(events) * 2,
                     "[me@login ~]$ sacctmgr show event format=NodeName,TimeStart\n" + fixed(events),
                     fixed(events).replace("  NodeName           TimeStart", " Node Name          Time Start"),
                     parsable(events, ("Duration", "State", "TimeStart", "NodeName"))):
            with self.subTest(text):
                self.assertEqual(self.figures(text), RIGHT)
                self.assertEqual(list(self.warnings), ["no-shape"])

    def test_every_form_of_sinfo(self):
        events = [*EVENTS[:2], event("cn2", 20, reason="fan 2 is out, see ticket 99"),
                  event("cn3", 30, reason="défaut")]
        loose = "REASON TIMESTAMP NODELIST\n" + "".join("{Reason} {TimeStart} {NodeName}\n".format(**e) for e in events)
        for text in (sinfo(events), sinfo(events, True), without_header(sinfo(events)), sinfo(events) * 2, loose,
                     without_header(sinfo(events, True), 2)):
            with self.subTest(text):
                self.assertEqual(self.figures(text), [*RIGHT[:4], None])
                self.assertIn("only-current-outages", self.warnings)
                self.assertEqual("no-states" in self.warnings, "down*" not in text)

    def test_rows_that_abut_or_overlap_are_one_outage(self):
        for pieces in ([(0, 2), (2, 4), (4, 6)], [(3, 6), (0, 4)], [(0, 6), (1, 2), (5, 6)],
                       [(0, 3 - 1 / HOUR), (3, 6)]):
            events = [event(f"cn{k}", 10 * k, *piece) for piece in pieces for k in range(4)]
            self.assertEqual(self.figures(parsable(events)), RIGHT)
            other = parsable(events, ("NodeName", "TimeStart", "TimeEnd"), ",").replace("Time", "", 2)
            self.assertEqual(self.figures(other, "--time=Start", "--end=End", "--node=NodeName"), RIGHT)
        self.assertEqual(self.fit(parsable([*EVENTS, event("cn1", 10, 7, 9)]))["failures"], 5)
        self.assertEqual(self.figures(parsable([*EVENTS[:3], event("cn3", 30, 0, 1), event("cn3", 30, 1, None)])),
                         RIGHT)

    def test_host_lists(self):
        events = [event(nodes, 10 * k) for k, nodes in enumerate(("cn[01-03]", "cn[04,07-08]", "a1,b[1-2]",
                                                                  "r[1-3]n1"))]
        for text in (parsable(events), fixed(events), sinfo(events)):
            self.assertEqual(self.fit(text)["bursts"], [{"nodes": 3, "count": 4, "share": 1}])
        other = 'host,t\ncn[04,07],1\n"cn1, cn2",2\ncn3 cn4,3\nrack 1 node 2,4\n'
        found = self.fit(other, "--time=t", "--node=host", "--unit=d")
        self.assertEqual([(burst["nodes"], burst["count"]) for burst in found["bursts"]], [(1, 1), (2, 3)])

    def test_reasons_are_free_text(self):
        for reasons in (['"bad DIMM', "ok", '3.5" disk', "ok"], ['"a', "b", 'disk 3.5"', '"c'],
                        ["a|b", "|", "a,b", ""]):
            events = [event(f"cn{k}", 10 * k, reason=reason) for k, reason in enumerate(reasons)]
            for columns in (COLUMNS, ("Reason", "NodeName", "TimeStart", "TimeEnd", "State")):
                for ending in ("", "|"):
                    self.assertEqual(self.figures(parsable(events, columns, ending=ending)), RIGHT)
        other = 't,note\n1,"two\nlines"\n2,"a ""real"" quote, too"\n3,"lone\n4,x\n'
        self.assertEqual(self.figures(other, "--time=t", "--unit=d")[:3], [4, 4, 3 * DAY])

    def test_planned_outages_are_left_out_and_told(self):
        planned = [event(f"m{k}", 3 + k, state=state) for k, state in
                   enumerate(("DRAIN", "DRAIN", "MAINT*", "DOWN$", "BOOT^", "IDLE~"))]
        drained_then_switched_off = [event("m9", 15, 0, 2, "DRNG"), event("m9", 15, 2, 9, "DRAIN*")]
        failures = [event("cn0", 0, 0, 1), event("cn0", 0, 1, 6, "DRAIN"), event("cn1", 10, -5, 0, "DRNG"),
                    event("cn1", 10), event("cn2", 20, state="FAIL"), event("cn3", 30, state="DRAIN*")]
        text = parsable(planned + drained_then_switched_off + failures)
        self.assertEqual(self.figures(text), RIGHT)
        self.assertRegex(self.warnings["planned-outages"], r"^7 outages .*2 in DRAIN, 1 in MAINT\*.*1 in DRNG")
        self.assertEqual(self.fit(text, "--drains")["failures"], 11)
        self.assertEqual(self.fit(text, "--where=State=DRAIN")["failures"], 3)
        self.refused("all outages are drains", "rates", self.write("log", parsable(planned)))

    def test_what_is_ambiguous_is_told(self):
        self.assertEqual(self.fit(parsable([*EVENTS, event("cn1", 10, cluster="gpu")]))["failures"], 5)
        self.assertRegex(self.warnings["several-clusters"], "log:6: 'gpu'")
        self.fit(parsable(EVENTS, ("NodeName", "TimeStart", "State")))
        self.assertIn("no-ends", self.warnings)
        for pattern, text in (("log:3: .*cut to fit.* -P", fixed([event("compute-rack12-node1", 0)])),
                              (r"log:2: 'cn\[3-1\]' is no list", parsable([event("cn[3-1]", 0)]))):
            self.refused(pattern, "rates", self.write("log", text))


if __name__ == "__main__":
    main()
