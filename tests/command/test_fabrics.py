"""Networks from Slurm's and InfiniBand's files: what is read, what is refused, and jobs on them."""
from fabrics import ibnetdiscover, link_info, port_list, regular_tree, topology_conf, topology_yaml
from support import ROOT, Case, main, sets

TREE = regular_tree(4, 6, 2)
CONF = "SwitchName=s0 Nodes=n[01-04]\nSwitchName=s1 Nodes=n[05-08,11]\nSwitchName=s2 Nodes=r[1-2]n[1-3]\n" \
    "SwitchName=top Switches=s[0-2]\n"
LINK_INFO = (link_info, lambda net: link_info(net, line_mode=True), lambda net: link_info(net, adapters=False))
JOB = "[problem]\nmatrix = poisson2d:32\n[platform]\nfile = net\n"


class Fabric(Case):
    def platform(self, content, *settings):
        return self.result("platform", self.write("net", content), *settings)

    def job(self, command, content, *settings, more="", **options):
        self.write("net", content)
        return self.result(command, self.write("s.ini", JOB + more), *settings, **options)


class Reading(Fabric):
    def test_slurms_syntax(self):
        clean = self.platform(CONF)
        self.assertEqual([clean[key] for key in ("nodes", "switches", "cables", "hosts")],
                         [15, 4, 18, "n[01-08,11],r1n[1-3],r2n[1-3]"])
        self.assertEqual([a["code"] for a in clean["assumptions"]], ["latency", "bandwidth", "cables", "speed"])
        for content in [CONF.replace("SwitchName", "switchname").replace("Nodes", "NODES"), CONF.encode("utf-16"),
                        "# ours\n\n" + CONF.replace("\n", " # why\r\n"), CONF.replace(" N", " \\\n   N"),
                        CONF.replace("08,11]", "08],\\\n  n11"), CONF.replace("=s[0-2]", '="s0,s1,s2"'), CONF.rstrip()]:
            self.assertEqual(self.platform(content), clean)

    def test_link_speeds_are_relative(self):
        content = CONF.replace("04]", "04] LinkSpeed=100").replace("11]", "11] LinkSpeed=25")
        speeds = self.platform(content.replace("0-2]", "0-2] LinkSpeed=400"), "platform.bandwidth=8GB/s")["speeds"]
        self.assertEqual({s["bandwidth"]: s["cables"] for s in speeds}, {2e9: 5, 8e9: 10, 32e9: 3})

    def test_keys_give_the_widths(self):
        wide = self.platform(CONF, "platform.cables=1,2")
        self.assertEqual([s["oversubscription"] for s in wide["switch_list"]], [2, 2.5, 3, None])

    def test_blocks(self):
        content = "".join(f"BlockName=b{k} Nodes=n[{k}0-{k}3]\n" for k in range(1, 5)) + "BlockSizes=4,8\n"
        blocks = self.platform(content)
        self.assertEqual([blocks[key] for key in ("nodes", "switches", "cables")], [16, 7, 22])
        self.close(blocks["latency"]["most"], 6 * 0.5e-6)

    def shape(self, content):
        found = self.platform(content)
        return [found["hosts"], found["cables"], [(s["position"], s["hosts"]) for s in found["switch_list"]]]

    def test_scontrol_and_yaml_give_the_same_tree(self):
        scontrol = "SwitchName=s0 Level=0 LinkSpeed=1 Nodes=n[01-04]\nSwitchName=s1 Level=0 LinkSpeed=1 " \
            "Nodes=n[05-08,11] Switches=(null)\nSwitchName=s2 Level=0 LinkSpeed=1 Nodes=r[1-2]n[1-3]\n" \
            "SwitchName=top Level=1 LinkSpeed=1 Nodes=n[01-08,11],r[1-2]n[1-3] Switches=s[0-2]\n"
        self.assertEqual(self.platform(scontrol), self.platform(CONF))
        yaml = """- topology: flat  # for the login nodes
  flat: true
- topology: gpus
  block: {blocks: [{block: b, nodes: "g[1-2]"}]}
- topology: all
  cluster_default: true
  tree:
    switches:
    - {switch: s0, nodes: "n[01-04]", children: ''}
    - switch: s1
      nodes:
      - n[05-08]
      - n11
    - nodes: r[1-2]n[1-3]
      switch: s2
    - switch: top
      children: s[0-2]
"""
        self.assertEqual(self.shape(yaml), self.shape(CONF))
        self.assertRegex(self.platform(yaml)["assumptions"][0]["message"], "3 topologies, and 'all' on line 5")

    def test_block_sizes_in_every_form(self):
        def blocks(count, ending=""):
            return "".join(f"BlockName=b{k} Nodes=n{k}-[0-3]{ending.format(k)}\n" for k in range(count))

        # Slurm joins in pairs up to 16 blocks, and one more switch joins the rest.
        for count, switches in ((1, 1), (2, 3), (8, 15), (64, 64 + 32 + 16 + 8 + 4 + 1)):
            self.assertEqual(self.platform(blocks(count))["switches"], switches)
        scontrol = blocks(8, " BlockIndex={} BlockSize=4") + "".join(
            f"AggregatedBlock=b[{k}-{k + 3}] BlockIndex=9 Nodes=n[{k}-{k + 3}]-[0-3] BlockSize=16\n" for k in (0, 4))
        yaml = "- topology: t\n  block:\n    block_sizes: [4, 16]\n    blocks:\n" + \
            blocks(8).replace("BlockName=", "    - block: ").replace(" Nodes=", "\n      nodes: ")
        for content in (scontrol, yaml):
            self.assertEqual(self.shape(content), self.shape(blocks(8) + "BlockSizes=4,16\n"))

    def test_link_speeds_are_numbers_as_slurm_reads_them(self):
        content = ("SwitchName=s0 Nodes=a LinkSpeed=2k\nSwitchName=s1 Nodes=b LinkSpeed=0x200\n"
                   "SwitchName=t Switches=s[0-1]")
        self.assertEqual({s["bandwidth"]: s["cables"] for s in self.platform(content)["speeds"]}, {4e9: 3, 1e9: 1})

    def test_switches_without_nodes_stay_below_the_root(self):
        empty_leaf = [cable for cable in TREE if cable[1] != "leaf0"]
        for content, places in (
                ("SwitchName=new\n" + CONF.replace("s[0-2]", "new,s[0-2]"), {"new": "leaf:3", "top": "spine:0"}),
                (CONF.replace("s[0-2]", "new,s[0-2]") + "SwitchName=new", {"new": "leaf:3", "s0": "leaf:0"}),
                ("BlockName=a\nBlockName=b\nBlockName=c Nodes=c[0-9]\nBlockName=d Nodes=d[0-9]\nBlockName=e Nodes=e0\n",
                 {"a": "leaf:3", "a..b": "2:2", "c": "leaf:0"}),
                (ibnetdiscover(empty_leaf), {"leaf0": "leaf:5", "spine0": "spine:0"})):
            found = {s["name"]: s["position"] for s in self.platform(content)["switch_list"]}
            self.assertEqual({name: found[name] for name in places}, places)
            job = ["job.nodes=8", "job.mapping=spread", "resilience.placement=topology", "resilience.copies=1"]
            self.job("plan", content, *job)
            run = self.job("run", content, *job, "failure.iteration=3", "failure.switch=" + next(iter(places)),
                           extra=["--out", "out"])
            self.assertEqual(run["recoveries"], [])
            self.esrsim("report", "out")

    def test_hosts_count_in_the_order_of_their_names(self):
        cables = [(f"cn{k}", "ab"[k % 2], "4xQDR") for k in range(12)] + [("a", "b", "4xQDR")]
        self.assertEqual(self.platform(ibnetdiscover(cables))["hosts"], "cn[0-11]")

    def test_descriptions_of_a_host_with_two_adapters(self):
        cables = [(f"cn{k}", leaf, "4xQDR") for k in range(3) for leaf in "ab"] + [("a", "b", "4xQDR")]
        for form in ("{0} mlx5_{1}", "{0} HCA-{1}", "{0}  MT4119 ConnectX5", "{0}", "{0}/mlx5_{1}", "{0}-ib{1}",
                     "{0} (rack 4, port {1})", "{0} ConnectX-6 Mellanox Technologies"):
            with self.subTest(form):
                found = self.platform(ibnetdiscover(cables, lambda name: form.format(*name.split(" mlx5_"))))
                self.assertEqual((found["hosts"], found["adapters"]), ("cn[0-2]", 6))
        clones = self.platform(ibnetdiscover(cables, lambda _: "image1 mlx5_0"))
        self.assertEqual((clones["nodes"], clones["assumptions"][0]["code"]), (6, "unnamed-adapters"))

    def test_descriptions_that_begin_with_a_rack(self):
        found = self.platform(ibnetdiscover(TREE, lambda name: f"rack1 {name}"))
        self.assertEqual(found["nodes"], self.platform(ibnetdiscover(TREE))["nodes"])
        merged = self.platform(ibnetdiscover(TREE, lambda name: f"Rack1 U{name.split()[0][2:]}"))
        self.assertIn("shared-descriptions", [assumption["code"] for assumption in merged["assumptions"]])

    def test_the_ports_of_one_card_are_one_node(self):
        for description in ("n{} HCA-1", "MT25408 ConnectX Mellanox Technologies"):
            text = ""
            for node in range(3):
                for port in (1, 2):
                    ends = [(f"CA 5 {port} 0x{0xa00 + 16 * node + port:016x}", description.format(node)),
                            (f"SW 7 {node + 1} 0x{port:016x}", f"leaf{port}")]
                    text += "".join(f"{a[0]} 4x EDR - {b[0]} ( '{a[1]}' - '{b[1]}' )\n" for a, b in (ends, ends[::-1]))
            found = self.platform(text)
            self.assertEqual([found[key] for key in ("nodes", "adapters", "cables")], [3, 3, 6])

    def test_widths_speeds_and_adapters(self):
        cables = [("cn1", "a", "4xEDR"), ("cn1", "b", "4xEDR"), ("cn2", "a", "1xSDR"), ("cn3", "b", "4xDDR"),
                  ("a", "b", "4xQDR"), ("a", "b", "4xQDR"), ("a", "b", "12xQDR")]
        # Lanes carry 2, 4 and 8 Gbit/s of data at SDR, DDR and QDR, and 25 at EDR.
        expected = {0.25e9: 1, 2e9: 1, 4e9: 2, 12e9: 1, 12.5e9: 2}
        for write in (ibnetdiscover, port_list, *LINK_INFO):
            found = self.platform(write(cables))
            self.assertEqual([found[key] for key in ("nodes", "adapters", "cables", "hosts")], [3, 4, 7, "cn[1-3]"])
            self.assertEqual({s["bandwidth"]: s["cables"] for s in found["speeds"]}, expected)

    def test_adapters_without_a_name(self):
        found = self.platform(ibnetdiscover(TREE, lambda _: "MT25408 ConnectX Mellanox Technologies"))
        self.assertEqual(found["nodes"], 24)
        self.assertIn("unnamed-adapters", [a["code"] for a in found["assumptions"]])

    def test_mistakes(self):
        for pattern, content in [
                ("net:4: .*s3.*never defines", CONF.replace("0-2]", "0-3]")), ("net:4: .*never closed", CONF[:-3]),
                ("net:4: .*cut short", CONF[:-7]), ("net:4: .*cut short", CONF[:-17]),
                ("net:5: .*line 1 already", CONF + "SwitchName=s0 Nodes=x\n"),
                ("net:1: .*Nodez", CONF.replace("Nodes", "Nodez", 1)), ("net:1: .*rising", CONF.replace("01-", "09-")),
                ("net:2: no topology", "---\n- topology: ours\n"), ("net:1: Include", "Include more.conf\n"),
                ("net:7: 'node' is no attribute", topology_yaml(TREE).replace("nodes", "node", 1)),
                ("net:7: this is no YAML", topology_yaml(TREE).replace("   nodes", "nodes", 1)),
                ("net:1: .*ALL", "SwitchName=s Nodes=ALL\n"), ("net:1: LinkSpeed", "SwitchName=s LinkSpeed=1G\n"),
                ("net:1: .*limit", "SwitchName=s Nodes=n[1-999999999]\n")]:
            with self.subTest(pattern):
                self.refused(pattern, "platform", self.write("net", content))

    def test_a_listing_that_is_cut_short(self):
        for text in (ibnetdiscover(TREE), port_list(TREE), link_info(TREE), link_info(TREE, True)):
            for share in (0.2, 0.5, 0.9, 0.99):
                cut = int(share * len(text))
                for end in (cut, text.rindex("\n", 0, cut) + 1):
                    self.refused(r"net:\d+: ", "platform", self.write("net", text[:end]))


class Jobs(Fabric):
    def test_a_regular_tree_is_the_generated_one(self):
        failure = ["failure.progress=50%", "failure.switch=leaf:1", "resilience.copies=4"]
        generated = self.small(*failure)
        for write in (topology_conf, topology_yaml, ibnetdiscover, port_list, *LINK_INFO):
            self.assertEqual(self.job("run", write(TREE), "job.nodes=16", *failure)["time"], generated["time"])
            for other, hops in (("cn003", 2), ("cn004", 4), ("cn023", 4)):
                plan = self.job("plan", write(TREE), f"job.hosts=cn000,{other}", "resilience.copies=1")
                self.close(plan["lambda_max"], hops * 0.5e-6)

    def test_names(self):
        run = self.job("run", CONF, "job.hosts=n[03-06],r1n[1-2]", "resilience.copies=1",
                       "resilience.placement=topology", "failure.a.iteration=5", "failure.a.nodes=n04",
                       "failure.b.iteration=9", "failure.b.switch=s1", "failure.c.iteration=15",
                       "failure.c.link=r1n2-s2")
        self.assertEqual([(r["hosts"], r["replacement_hosts"]) for r in run["recoveries"]],
                         [("n04", "n01"), ("n[05-06]", "n02,r1n3"), ("r1n2", "r2n1")])
        self.refused("no switch s7; did you mean", "run", "s.ini",
                     *sets("job.nodes=4", "failure.time=0", "failure.switch=s7"))

    def test_links_by_host_list_and_with_all_cables(self):
        job = ["job.nodes=9", "platform.cables=1,3", "resilience.copies=8", "failure.iteration=5"]
        for link, cable, lost in (("n[01-02]", "0", [0, 1]), ("node:n03", "all", [2]), ("s[0]-top", "0-1", []),
                                  ("s[0]-top", "all", [0, 1, 2, 3])):
            run = self.job("run", CONF, *job, f"failure.link={link}", f"failure.cable={cable}")
            self.assertEqual(run["failures"][0]["nodes"], lost)
        self.refused("s0-top has cables 0-2", "run", "s.ini", *sets(*job, "failure.link=s0-top", "failure.cable=3"))

    def test_only_the_listed_spares_take_over(self):
        job = ["job.nodes=6", "job.spares=r2n[2-3]", "failure.iteration=5"]
        run = self.job("run", CONF, *job, "failure.nodes=n01")
        self.assertEqual(run["recoveries"][0]["replacement_hosts"], "r2n2")
        self.job("run", CONF, *job, "failure.nodes=n[01-03]", status=3)
        guarantees = self.job("plan", CONF, *job[:2])["guarantees"]
        self.assertEqual((guarantees["spares"], guarantees["weak_spots"][0]["replaceable"]), (2, False))

    def test_nodes_that_cannot_reach_each_other(self):
        islands = CONF.replace("s[0-2]", "s[0-1]")
        self.assertEqual(self.job("run", islands, "job.nodes=9")["status"], "converged")
        self.refused(r"r1n1 \(net:3\) cannot reach n01", "run", "s.ini", *sets("job.hosts=n[01-04],r1n1"))

    def test_a_random_mapping_follows_the_seed(self):
        def homes(seed):
            run = self.small("job.mapping=random", f"random.seed={seed}", "failure.ranks=0-2", "failure.iteration=3")
            return run["recoveries"][0]["nodes"]
        self.assertEqual(homes(1), homes(1))
        self.assertEqual(len({tuple(homes(seed)) for seed in range(1, 5)} - {(0, 1, 2)}), 4)

    def test_copies_stay_out_of_racks_and_supplies(self):
        domains = "[domain west]\nswitch = leaf[0-1]\n[domain east]\nswitch = leaf[2-3]\n[domain even]\nnodes = " + \
            ",".join(f"cn{k:03}" for k in range(0, 16, 2)) + "\n"
        settings = ["job.nodes=16", "resilience.copies=1", "resilience.placement=topology", "failure.progress=50%"]
        for domain, lost in (("west", range(8)), ("east", range(8, 16)), ("even", range(0, 16, 2))):
            run = self.job("run", topology_conf(TREE), *settings, f"failure.domain={domain}", more=domains)
            self.assertEqual(run["recoveries"][0]["nodes"], list(lost))
        self.job("run", topology_conf(TREE), *settings, "failure.switch=leaf[0-1]", status=3)

    def test_a_leaf_of_a_torus_and_a_dragonfly(self):
        for topology, lost in (("torus", [2]), ("dragonfly", [6, 7, 8])):
            for routing in ("static", "hashed", "balanced"):
                run = self.small(f"platform.topology={topology}", f"platform.routing={routing}", "resilience.copies=1",
                                 "resilience.placement=topology", "failure.progress=50%", "failure.switch=leaf:2")
                self.assertEqual(run["recoveries"][0]["nodes"], lost)
                self.assertLess(run["true_residual"], 2e-8)

    def test_an_export_gives_the_same_times(self):
        conf = ROOT / "platforms/grown.topology.conf"
        self.esrsim("platform", conf, "--xml", "grown.xml")
        own, exported = (self.result("run", "default.ini", "problem.matrix=poisson2d:64", "job.nodes=88",
                                     f"platform.file={path}")["time"]["total"] for path in (conf, "grown.xml"))
        self.close(exported, own, 1e-6)


if __name__ == "__main__":
    main()
