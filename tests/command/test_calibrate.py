"""Benchmarks of a made-up machine, as batch jobs leave them, must give that machine back."""
import json
from support import Case, main

SIZES = [0, *(2 ** k for k in range(23))]
BANNER = "Loading module openmpi/4.1\n12 nodes idle\n[warn] no such device\n9876543 2 256 00:01:02\n9876544 2 256\n"


def one_way(size):
    """With a handshake from 16 KiB on."""
    return 1.5e-6 + size / 10e9 + 2e-6 * (size >= 16384)


def osu(title, figure, sizes=SIZES):
    return f"# OSU MPI {title} Test v7.2\n# Size\n# Datatype: MPI_CHAR.\n" + \
        "".join(f"{size:<10}{figure(size):18.2f}\n" for size in sizes)


def imb(name, time):
    return f"#---\n# Benchmarking {name} \n# #processes = 2 \n#---\n   #bytes #repetitions  t[usec] Mbytes/sec\n" + \
        "".join(f"{size:13}{1000:13}{1e6 * time(size):13.2f}{size / time(size) / 1e6:13.2f}\n" for size in SIZES)


def stream(elements, threads, rate):
    return "STREAM version $Revision: 5.10 $\nThis system uses 8 bytes per array element.\n" \
        f"Array size = {elements} (elements), Offset = 0 (elements)\nNumber of Threads counted = {threads}\n" \
        f"Function    Best Rate MB/s  Avg time\nCopy: 1.0 1 1 1\nTriad: {rate / 1e6:12.1f}  0.1  0.1  0.1\n"


LATENCY = osu("Latency", lambda size: 1e6 * one_way(size))
BANDWIDTH = osu("Bandwidth", lambda size: min(size * 5e6, 10e9) / 1e6, SIZES[1:])
HPCC = "HPC Challenge Benchmark\nBegin of StarSTREAM section.\nArray size = 9\nTriad: 3.0 1 1 1\n" \
    "End of StarSTREAM section.\nCommWorldProcs=64\nSTREAM_VectorSize=9000000\nSTREAM_Threads=1\n" \
    "StarSTREAM_Triad=3\nSingleSTREAM_Triad=14\nMaxPingPongLatency_usec=2\nMinPingPongBandwidth_GBytes=5\n"


class Calibrate(Case):
    def calibrate(self, *inputs, extra=()):
        flags = [word for k, (flag, text) in enumerate(inputs) for word in (flag, self.write(f"{k}.txt", text))]
        found = json.loads(self.esrsim("calibrate", *flags, *extra, "--platform", "p.ini", "--json").stdout)
        self.fits, self.warnings = found["fits"], [warning["code"] for warning in found["warnings"]]
        self.assumed = {key["key"] for key in found["keys"] if key["assumed"]}
        return {key["key"]: key["value"] for key in found["keys"]}

    def test_a_simulated_message_takes_the_measured_time(self):
        for content in (LATENCY, imb("PingPong", one_way)):
            self.calibrate(("--between", content), ("--between", BANDWIDTH))
            self.assertLess(self.fits[0]["worst_error"], 0.031)
            for side in (2, 512, 2048, 100000):
                v = self.result("validate", "default.ini", "platform.file=p.ini", f"problem.matrix=poisson2d:{side}x2",
                                "job.nodes=2", "resilience.copies=1", "solver.max-iterations=1")
                self.close(v["exchange"]["plain"], one_way(8 * side), 0.031)

    def test_streams_part_the_processor_from_the_adapter(self):
        keys = self.calibrate(("--between", LATENCY + BANDWIDTH))
        self.assertEqual((keys["message-overhead"], keys["message-rate"]), ("150 ns", "2e+07"))  # 5e6 a second
        self.assertLessEqual({"message-overhead", "message-rate"}, self.assumed)
        keys = self.calibrate(("--between", BANDWIDTH), ("--within", osu("Bandwidth", lambda s: s * 20.0, SIZES[1:9])))
        self.assertEqual((keys["message-overhead"], keys["message-rate"]), ("50 ns", "6.667e+06"))

    def test_whatever_surrounds_the_table(self):
        clean = self.calibrate(("--between", LATENCY))
        middle = LATENCY.index("\n512 ") + 1
        labelled = ["".join(label + line for line in LATENCY.splitlines(True)) for label in (" 0: ", "[1,0]<stdout>:")]
        for content in (BANNER + LATENCY + BANNER, LATENCY.replace("\n", "\r\n"), LATENCY.encode("utf-16"), LATENCY * 2,
                        LATENCY[:middle] + BANNER + LATENCY[middle:], *labelled, imb("Sendrecv", one_way) + LATENCY,
                        osu("Bi-Directional Bandwidth", float) + LATENCY + osu("Allreduce Latency", float)):
            self.assertEqual(self.calibrate(("--between", content)), clean)

    def test_triads_give_the_node_its_cores_and_caches(self):
        def rate(elements):
            cached = min(48e6 / (24 * elements), 1)
            return 1 / (cached / 640e9 + (1 - cached) / 200e9)

        runs = "".join(stream(n, 16, rate(n)) for n in (10 ** 5, 10 ** 6, 4 * 10 ** 6, 10 ** 7, 10 ** 8))
        keys = self.calibrate(("--stream", BANNER + runs), ("--stream", stream(10 ** 8, 1, 18e9)))
        for key, expected in (("memory-bandwidth", 200), ("core-bandwidth", 18), ("cache-size", 48),
                              ("cache-bandwidth", 40)):
            self.close(float(keys[key].split()[0]), expected, 0.03)
            self.assertNotIn(key, self.assumed)

    def test_doubtful_ping_pongs_are_told(self):
        keys = self.calibrate(("--between", osu("Latency", lambda size: 1e6 * one_way(size), SIZES[17:])))
        self.close(float(keys["bandwidth"].split()[0]), 10, 0.02)
        self.assertEqual(self.warnings, ["no-small-messages"])
        self.calibrate(("--between", LATENCY + osu("Latency", lambda size: 1e5 * one_way(size))))
        self.assertEqual(set(self.warnings), {"poor-fit"})

    def test_what_was_not_measured_stays_unset(self):
        serial = stream(10 ** 8, 1, 18e9).replace("Number of Threads counted = 1\n", "")
        keys = self.calibrate(("--stream", stream(10 ** 8, 16, 200e9)), ("--stream", serial))
        self.assertEqual({key for key, value in keys.items() if value},
                         {"memory-bandwidth", "core-bandwidth", "speed", "reduction"})

    def test_the_eager_limit_is_where_the_ping_pong_jumps(self):
        def limit(time):
            keys = self.calibrate(("--between", osu("Latency", lambda size: 1e6 * time(size))))
            return keys["eager-limit"], "eager-limit" in self.assumed

        for last in (1024, 4096, 65536):
            self.assertEqual(limit(lambda size: 1.5e-6 + size / 10e9 + 3e-6 * (size > last)),
                             (f"{last // 1024}KiB", False))
        self.assertEqual(limit(lambda size: 1.5e-6 + size / 10e9 + 2e-6 * (size > 16384) + 20e-6 * (size == 131072)),
                         ("16KiB", False))
        for time in (lambda size: 1.5e-6 + size / 10e9, lambda size: 1.5e-6 + size / 10e9 + 3e-6 * (size == 2048),
                     lambda size: 1.5e-6 + size / 10e9 + 1e-6 * (size > 128)):
            self.assertEqual(limit(time), ("8KiB", True))

    def test_buffers_on_a_gpu(self):
        def on(send, receive, text):
            return text.replace("OSU MPI", "OSU MPI-ROCM").replace(
                "# Size", f"# Send Buffer on {send} ({send[0]}) and Receive Buffer on {receive} ({receive[0]})\n# Size")

        clean, fast = self.calibrate(("--between", LATENCY)), osu("Bandwidth", lambda size: 9e4, SIZES[9:])
        self.assertEqual((self.calibrate(("--between", on("HOST", "HOST", LATENCY))), self.warnings), (clean, []))
        banner = "# Intel(R) MPI Benchmarks 2021.7\n# Calling sequence was:\n# IMB-MPI1-GPU PingPong\n"
        for other in (on("DEVICE", "DEVICE", fast), on("HOST", "MANAGED", fast),
                      banner + imb("PingPong", lambda _: 9e-6),
                      fast.replace("# Size", "# Size  Transmit Size")):
            for inputs in ([other + LATENCY], [LATENCY, other]):
                self.assertEqual(self.calibrate(*(("--between", text) for text in inputs)), clean)
                self.assertEqual(self.warnings, ["other-buffers"])
        self.assertEqual(self.calibrate(("--between", on("DEVICE", "DEVICE", fast)))["bandwidth"], "90 GB/s")
        self.assertEqual(self.warnings, ["other-buffers"])

    def test_rates_that_round_to_nothing(self):
        keys = self.calibrate(("--between", osu("Bandwidth", lambda size: min(size / 250, 110), SIZES[1:])),
                              ("--within", BANDWIDTH))
        self.assertEqual(keys["bandwidth"], "110 MB/s")
        self.close(float(keys["message-rate"]), 4000, 0.05)

    def test_pairs_that_share_a_link(self):
        crowded = imb("PingPong", lambda size: 1.5e-6 + 32 * size / 10e9).replace("= 2", "= 64")
        self.refused("f:2: 32 pairs", "calibrate", "--between", self.write("f", crowded), "--platform", "p.ini")
        self.assertEqual(self.calibrate(("--between", LATENCY)), self.calibrate(("--between", crowded + LATENCY)))
        self.assertEqual(self.warnings, ["several-pairs"])

    def test_streams_of_several_processes(self):
        def node(text, *flags):
            return self.calibrate(("--stream", text), extra=flags)["memory-bandwidth"]

        def mpi(ranks, rate):
            return stream(10 ** 9, 1, rate).replace("Array", f"Data is distributed across {ranks} MPI ranks\n"
                                                    "Total Aggregate Array")

        copy = stream(10 ** 8, 1, 5e9)
        by_line = [(task, line) for line in copy.splitlines(True) for task in range(8)]
        for text in ("".join(f"{task}: {line}" for task, line in by_line), "".join(line for _, line in by_line),
                     "".join(f"[1,{task}]<stdout>:{line}" for task, line in sorted(by_line, key=lambda pair: pair[0]))):
            self.assertEqual((node(text), node(text, "--ranks-per-node=4"), self.warnings), ("40 GB/s", "20 GB/s", []))
        self.assertEqual((node(copy * 8, "--ranks-per-node=8"), node(copy * 8)), ("40 GB/s", "5 GB/s"))
        self.assertEqual(self.warnings, ["stream-repeats"])
        series = stream(10 ** 9, 16, 100e9) + copy + mpi(4, 18e9) + mpi(16, 100e9) + mpi(64, 400e9)
        self.assertEqual(node(series, "--ranks-per-node=16"), "100 GB/s")
        self.refused("no run of --stream had more than 1", "calibrate", "--stream", self.write("f", copy),
                     "--ranks-per-node=8", "--platform", "p.ini")

    def test_hpcc(self):
        keys = self.calibrate(("--stream", HPCC), ("--between", HPCC))
        self.assertEqual((keys["memory-bandwidth"], keys["core-bandwidth"]), ("192 GB/s", "14 GB/s"))
        self.assertIn("memory-bandwidth", self.assumed)
        keys = self.calibrate(("--stream", HPCC), extra=["--ranks-per-node", 32])
        self.assertEqual(keys["memory-bandwidth"], "96 GB/s")

    def test_a_calibration_serves_any_shape(self):
        self.calibrate(("--between", LATENCY))
        self.write("net", "SwitchName=s Nodes=n[1-4]\n")
        job = ["problem.matrix=poisson2d:16", "job.nodes=4"]
        times = {self.result("run", "default.ini", *job, *shape)["time"]["total"]
                 for shape in (["platform.file=p.ini"], ["platform.file=net", "platform.calibration=p.ini"],
                               ["platform.file=p.ini", "platform.topology=dragonfly", "platform.dragonfly=1,1,1,4"])}
        self.assertEqual(len(times), 1)

    def test_mistakes(self):
        for pattern, flag, content in (
                ("f:1: .*too few points: 3", "--between", osu("Latency", lambda _: 1, SIZES[:3])),
                ("f:2: this is 'Benchmarking Allreduce'", "--between", imb("Allreduce", one_way)),
                ("f:1: this is 'STREAM", "--within", stream(99, 1, 1e9)),
                ("this is 'OSU MPI Latency", "--stream", LATENCY),
                ("f:4: 0 cannot be", "--between", osu("Latency", lambda _: 0)), ("no output of", "--stream", ""),
                ("own check", "--stream", stream(99, 1, 1e9) + "Failed Validation on array a[]\n"),
                ("own check", "--between", LATENCY.replace("0\n", "0 Fail\n")), ("cut short", "--between", HPCC[:99]),
                ("f:1: no array size", "--stream", "Triad: 1000.0 1 1 1\n")):
            with self.subTest(pattern):
                self.refused(pattern, "calibrate", flag, self.write("f", content), "--platform", "p.ini")
        self.refused("--between, --within, --stream or --allreduce", "calibrate", "--platform", "p.ini")
        self.refused("--platform", "calibrate", "--between", "f")
        self.refused("overwrite", "calibrate", "--between", "f", "--platform", "./f")
        self.assertFalse((self.dir / "p.ini").exists())


if __name__ == "__main__":
    main()
