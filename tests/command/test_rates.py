"""Failure logs that were drawn from known rates, and the forms in which sites keep them."""
import datetime
import gzip
import json
import random

from support import SMALL, Case, main

DAY = 86400
COLUMNS = ["--time", "start", "--node", "host", "--end", "end", "--nodes", "8"]
FIGURES = ("failures", "moments", "span", "node_mtbf", "node_repair", "bursts")
# The day of the month, the hour, the node, and the hours that it was down.
OUTAGES = [(2, 9, "n1", 1), (5, 14, "n3", 2), (5, 14, "n4", 2), (13, 0, "n1", 4), (22, 9, "n7", 1)]


def moments(day, hour, hours):
    start = datetime.datetime(2024, 3, day, hour, tzinfo=datetime.timezone.utc)
    return start, start + datetime.timedelta(hours=hours)


def table(form, separator=",", outages=OUTAGES):
    rows = [
        [node, *(moment.strftime(form) for moment in moments(day, hour, hours))] for day, hour, node, hours in outages
    ]
    return "".join(separator.join(row) + "\n" for row in [["host", "start", "end"], *rows])


class Rates(Case):
    def fit(self, name, content, *options):
        return self.result("rates", self.write(name, content), extra=options or COLUMNS)

    def test_a_drawn_log_gives_its_rate_and_shape(self):
        draw = random.Random(1)
        for shape, mean in ((0.5, 2), (1, 1), (2, 0.8862)):
            rows = ["t,node"]
            for node in range(200):
                time = -500.0
                while (time := time + draw.weibullvariate(10, shape)) < 1000:
                    rows += [f"{time},{node}"] * (time > 0)
            found = self.fit(
                "log.csv", "\n".join(rows), "--time", "t", "--node", "node", "--unit", "d", "--nodes", "200"
            )
            self.close(found["shape"], shape, 0.03)
            self.close(found["node_mtbf"], 10 * mean * DAY, 0.05)

    def test_the_figures_of_a_small_log(self):
        found = self.fit("log.csv", table("%Y-%m-%d %H:%M"))
        self.assertEqual([found[name] for name in ("failures", "moments", "span", "node_repair", "adjacent_share")],
                         [5, 4, 20 * DAY, 7200, 1])
        self.close(found["node_mtbf"], 8 * (20 * DAY * 4 / 3) / 5)
        self.assertEqual([(burst["nodes"], burst["count"]) for burst in found["bursts"]], [(1, 3), (2, 1)])
        joined = self.fit("log.csv", table("%Y-%m-%d %H:%M"), *COLUMNS, "--window", "4d")
        self.assertEqual([(burst["nodes"], burst["count"]) for burst in joined["bursts"]], [(1, 2), (3, 1)])

    def test_every_form_gives_the_same(self):
        plain = table("%Y-%m-%d %H:%M")
        records = [dict(zip(("host", "start", "end"), line.split(","))) for line in plain.splitlines()[1:]]
        forms = [
            table("%Y-%m-%dT%H:%M:%SZ"),
            table("%d.%m.%Y %H:%M", ";"),
            table("%m/%d/%y %I:%M %p", "\t"),
            table('"%b %d, %Y %H:%M"'),
            "Outages in March\n\n" + plain.replace("\n", "\r\n"),
            plain.encode("utf-16"),
            gzip.compress(plain.encode()),
            json.dumps(records),
            json.dumps({"site": "x", "events": records[::-1]}),
            "\n".join(map(json.dumps, records)),
        ]
        expected = self.fit("log", plain)
        for form in forms:
            with self.subTest(form):
                found = self.fit("log", form)
                self.assertEqual([found[name] for name in FIGURES], [expected[name] for name in FIGURES])

    def test_dates_that_can_be_read_two_ways(self):
        early = self.write("early.csv", table("%d/%m/%Y %H:%M", outages=[*OUTAGES[:3], (9, 0, "n1", 1)]))
        self.refused(r"early.csv:2: '02/03/2024 09:00' could have its day or its month first", "rates", early, *COLUMNS)
        self.assertEqual(self.result("rates", early, extra=[*COLUMNS, "--dates", "dmy"])["span"], 6.625 * DAY)
        settled = self.fit("log.csv", table("%d/%m/%Y %H:%M"))
        self.assertRegex(settled["warnings"][0]["message"], "log.csv:2: .* day first, like log.csv:5")
        mixed = self.write("mixed.csv", table("%d/%m/%Y %H:%M") + "n2,03/25/2024 10:00,03/25/2024 11:00\n")
        self.refused("mixed.csv:7: .* month first, but mixed.csv:5", "rates", mixed, *COLUMNS)

    def test_skipped_rows_are_told(self):
        found = self.fit("log.csv", table("%Y-%m-%d %H:%M") + "n2,unknown,\n,2024-03-09 10:00,\n")
        self.assertEqual((found["rows"], found["skipped"], found["failures"]), (7, 2, 5))
        self.assertRegex(found["warnings"][0]["message"], "2 of 7 rows were skipped; the first: log.csv:7: 'unknown'")

    def test_its_output_is_part_of_a_scenario(self):
        section = self.esrsim("rates", self.write("log.csv", table("%Y-%m-%d %H:%M")), *COLUMNS).stdout
        inputs = self.result("run", self.write("s.ini", SMALL + section))["inputs"]["random"]
        self.assertEqual(
            [inputs[key] for key in ("node-mtbf", "burst", "node-repair")], ["42.67 d", "1: 3, 2: 1", "2 h"]
        )

    def test_bad_input(self):
        log = self.write("log.csv", table("%Y-%m-%d %H:%M"))
        for pattern, *options in (
            ("--time COLUMN",),
            ("--nodes N", "--time", "start"),
            ("log.csv:1: there is no column 'when'; .* 'start'", "--time", "when", "--nodes", "8"),
            ("4 different nodes", *COLUMNS[:4], "--nodes", "3"),
            ("no row passes", *COLUMNS, "--where", "host=n9"),
            ("3 different times", *COLUMNS, "--where", "host=n1"),
        ):
            self.refused(pattern, "rates", log, *options)


main()
