"""Our fat tree against SimGrid's own, and platforms in SimGrid's XML."""
import math
from support import ROOT, Case, main, sets

HEAD = "<?xml version='1.0'?>\n<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"
PING = """#include <mpi.h>
#include <stdio.h>
int main(int argc, char **argv) {
  int rank; char data[984];
  MPI_Init(&argc, &argv); MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) MPI_Send(data, 984, MPI_CHAR, 1, 0, MPI_COMM_WORLD);
  else { MPI_Recv(data, 984, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); printf("%.12f\\n", MPI_Wtime()); }
  MPI_Finalize(); return 0; }
"""


def cluster(nodes, extra=""):
    return f'<cluster id="c" prefix="n" suffix="" radical="0-{nodes - 1}" speed="40Gf" bw="4GBps" lat="0.5us" {extra}/>'


def document(body):
    return f'{HEAD}<platform version="4.1"><zone id="w" routing="Full">\n{body}</zone></platform>\n'


class Platforms(Case):
    def on(self, xml, command, *settings, **options):
        return self.result(command, "default.ini", "problem.matrix=circuit:3000", "platform.file=" + self.write("p.xml", xml), *settings, **options)

    def test_message_times_are_those_of_simgrid(self):
        # Beside another cluster, a FAT_TREE stays SimGrid's own.
        other = '<cluster id="d" prefix="m" suffix="" radical="0-1" speed="1Gf" bw="1GBps" lat="1us"/>'
        for down, up in (([8, 4], [1, 2]), ([4, 3, 3], [1, 2, 3]), ([2, 2, 3, 2], [2, 2, 1, 2]), ([12], [1])):
            shape = ";".join(",".join(map(str, part)) for part in ([len(down)], down, up, [1] * len(down)))
            tree = cluster(math.prod(down), f'topology="FAT_TREE" topo_parameters="{shape}"')
            nodes = f"job.nodes={math.prod(down) - 1}"
            ours, theirs = (self.on(document(body), "validate", nodes) for body in (tree, tree + other))
            self.assertEqual(("switches" in ours["guarantees"], "switches" in theirs["guarantees"]), (True, False))
            self.assertEqual(ours["bounds"], theirs["bounds"])
            for schedule in ("rounds", "overlapped", "solver"):
                self.close(ours["overhead"][schedule], theirs["overhead"][schedule])
            self.close(ours["iteration_time"], theirs["iteration_time"])

    def test_parallel_cables_add_bandwidth(self):
        one, two = (self.small("problem.matrix=circuit:20000", "solver.max-iterations=5", f"platform.cables=1,{n}", status=4) for n in (1, 2))
        self.assertLess(two["time"]["total"], one["time"]["total"])

    def test_balanced_routes_shorten_an_exchange_that_static_ones_crowd(self):
        # Spread over 8 leaves of 4, the job has the first node of each, and d-mod-k sends all over one of 4 spines.
        job = ["problem.matrix=circuit:40000:0.5", "platform.down=4,8", "platform.up=1,4", "platform.latency=0",
               "platform.bandwidth=4GB/s,1GB/s", "job.nodes=8", "job.mapping=spread", "solver.max-iterations=2"]
        runs = [self.result("validate", "default.ini", *job, f"platform.routing={routing}")
                for routing in ("static", "hashed", "balanced")]
        static, hashed, balanced = (run["exchange"]["plain"] for run in runs)
        self.assertTrue(static / 4 <= balanced < 0.35 * static and balanced < hashed < static, (static, hashed, balanced))
        self.assertTrue(runs[2]["iteration_time"] < runs[1]["iteration_time"] < runs[0]["iteration_time"])

    def test_a_fat_tree_from_xml_loses_switches(self):
        tree = document(cluster(16, 'topology="FAT_TREE" topo_parameters="2;4,4;1,2;1,2"'))
        run = self.on(tree, "run", "job.nodes=12", "resilience.copies=4", "failure.switch=leaf:1", "failure.iteration=5")
        self.assertEqual(run["recoveries"][0]["replacements"], [12, 13, 14, 15])

    def test_an_old_file_runs_with_a_warning(self):
        old = ('<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "http://simgrid.gforge.inria.fr/simgrid/simgrid.dtd">\n'
               '<platform version="4"><config id="General"><prop id="smpi/running-power" value="1e9"/></config>\n'
               f'<AS id="w" routing="Full">{cluster(12)}</AS></platform>')
        self.assertEqual(self.on(old.encode("utf-16"), "run", "job.nodes=10")["time"], self.on(document(cluster(12)), "run", "job.nodes=10")["time"])
        self.assertIn("ignored smpi/running-power", self.esrsim("platform", self.write("old.xml", old)).stderr)

    def test_tori_and_dragonflies_keep_the_times_of_simgrid(self):
        other = '<cluster id="d" prefix="m" suffix="" radical="0-1" speed="1Gf" bw="1GBps" lat="1us"/>'
        for nodes, shape in [(48, 'topology="TORUS" topo_parameters="4,2,6"'),
                             (15, 'topology="TORUS" topo_parameters="5,3" limiter_link="5GBps"'),
                             (24, 'topology="DRAGONFLY" topo_parameters="3,2;1,1;4,3;2" limiter_link="5GBps"')]:
            body = cluster(nodes, shape)
            ours, theirs = (self.on(document(xml), "validate", f"job.nodes={nodes}") for xml in (body, body + other))
            self.assertEqual(("switches" in ours["guarantees"], "switches" in theirs["guarantees"]), (True, False))
            self.assertEqual(ours["bounds"], theirs["bounds"])
            self.close(ours["exchange"]["extended"], theirs["exchange"]["extended"])
            self.close(ours["iteration_time"], theirs["iteration_time"])

    def test_a_dragonfly_keeps_track_of_the_chassis(self):
        # Nodes 0 and 3 differ in chassis and router, so each way has four cables.
        self.write("d.ini", "[platform]\ntopology = dragonfly\ndragonfly = 1,2,2,1\n")
        self.close(self.result("platform", "d.ini")["latency"]["most"], 2e-6)
        plan = self.result("plan", "default.ini", "platform.file=d.ini", "job.nodes=4", "resilience.copies=1")
        self.close(plan["bounds"]["upper"] - plan["bounds"]["lower"], 2e-6)

    def test_tori_and_dragonflies_survive_a_leaf_with_one_copy(self):
        for shape, lost in [("torus", [1]), ("dragonfly", [3, 4, 5]), ("torus dimensions=48,1,1", [1]),
                            ("dragonfly dragonfly=9,1,2,2", [2, 3])]:
            run = self.small(*(f"platform.{key}" for key in f"topology={shape}".split()), "failure.switch=leaf:1",
                             "failure.iteration=5", "resilience.placement=topology", "resilience.copies=1")
            self.assertEqual((run["status"], run["recoveries"][0]["nodes"]), ("converged", lost))

    def test_messages_inside_a_node_take_its_memory_everywhere(self):
        alone = ["problem.matrix=poisson2d:32", "job.nodes=1", "job.ranks-per-node=8", "resilience.strategy=none"]
        tree = self.result("run", "default.ini", *alone)["time"]
        for topology in ("torus", "dragonfly"):
            self.assertEqual(self.result("run", "default.ini", *alone, f"platform.topology={topology}")["time"], tree)
        self.assertEqual(self.on(document(cluster(4)), "run", *alone)["time"], tree)

    def test_cores_multiply_only_the_speed(self):
        job = ["job.nodes=2", "job.ranks-per-node=4", "resilience.copies=1"]
        for shape in ("", 'topology="FAT_TREE" topo_parameters="1;4;1;1"', 'topology="TORUS" topo_parameters="4"'):
            many = cluster(4, shape + ' core="8"').replace("40Gf", "5gigaflops")
            self.assertEqual(*(self.on(document(xml), "run", *job)["time"] for xml in (many, cluster(4, shape))))

    def test_hosts_that_are_no_part_of_the_job_are_passed_over(self):
        tree = cluster(20, 'topology="FAT_TREE" topo_parameters="2;4,4;1,2;1,1"')
        for host, body, code in [("1Gf", tree, "ignored-xml"), ("0Gf", cluster(16), "skipped-hosts")]:
            service = f'<zone id="s" routing="Full"><host id="service" speed="{host}"/></zone>'
            run, alone = (self.on(document(xml), "run", "job.nodes=16") for xml in (service + body, body))
            self.assertEqual((run["time"], [warning["code"] for warning in run["warnings"]]), (alone["time"], [code]))

    def test_a_plan_names_the_pair_without_a_route(self):
        hosts = "".join(f'<host id="{name}" speed="1Gf"/>' for name in "abc")
        route = '<link id="l" bandwidth="1GBps" latency="1us"/><route src="a" dst="c"><link_ctn id="l"/></route>'
        self.refused("p.xml: .* from a to b", "plan", "default.ini", *sets(
            "job.nodes=2", "resilience.copies=1", "platform.file=" + self.write("p.xml", document(hosts + route))))

    def test_switches_that_are_not_known_cannot_fail(self):
        self.refused("not known", "run", "default.ini", *sets(
            "platform.file=" + self.write("p.xml", document(cluster(200))), "failure.switch=leaf:0", "failure.time=0"))

    def test_broken_xml_gets_one_line(self):
        hosts = '<host id="a" speed="1Gf"/><host id="b" speed="1Gf"/>'
        for pattern, xml in [("p.xml:4", document("<host")), ("no hosts", document("")), ("limit", document(cluster(10 ** 9))),
                             ("p.xml", document(hosts)), ("p.xml", document(hosts + hosts)), ("p.xml:4", document(hosts.replace("1Gf", "fast"))),
                             ("p.xml", document(hosts + "<nonsense/>")), ("p.xml", document(hosts.replace("id=", "di="))),
                             ("radical", document(cluster(5, 'topology="FAT_TREE" topo_parameters="2;4,4;1,2;1,2"')))]:
            with self.subTest(xml):
                self.refused(pattern, "run", "default.ini", *sets("problem.matrix=poisson2d:8", "job.nodes=2", "resilience.copies=1",
                                                                  "platform.file=" + self.write("p.xml", xml)))

    def test_description(self):
        levels = self.result("platform", ROOT / "platforms/vsc3-like.ini")["levels"]
        self.assertEqual([(level["switches"], level["oversubscription"]) for level in levels], [(48, 2), (18, 4), (24, None)])
        for level, latency in zip(levels, (1.4e-6, 1.8e-6, 2.3e-6)):
            self.close(level["latency"], latency)

    def test_smpirun_takes_the_export(self):
        self.call("smpicc", self.write("ping.c", PING), "-o", "ping")
        self.write("hosts", "node-0\nnode-23\n")
        for path, settings, latency in [("small.ini", [], 2e-6), ("small.ini", ["platform.latency=1us,3us"], 8e-6),
                                        (ROOT / "platforms/vsc3-like.ini", [], 1.8e-6)]:
            self.esrsim("platform", path, "--xml", "out.xml", *sets(*settings))
            time = self.call("smpirun", "-platform", "out.xml", "-hostfile", "hosts", "-np", 2, "./ping", "--cfg=network/model:CM02",
                             "--cfg=network/crosstraffic:0", "--cfg=smpi/simulate-computation:no", "--cfg=surf/precision:1e-12").stdout
            self.close(float(time), latency + 1000 / 4e9, 0.01)


if __name__ == "__main__":
    main()
