"""Writes a network as Slurm and ibnetdiscover would. A network is a list of cables (from, to, link)."""


def is_host(name):
    return name.startswith("cn")


def regular_tree(nodes_a_leaf, leaves, spines):
    return [(f"cn{node:03}", f"leaf{node // nodes_a_leaf}", "4xQDR") for node in range(nodes_a_leaf * leaves)] + \
        [(f"leaf{leaf}", f"spine{spine}", "4xQDR") for leaf in range(leaves) for spine in range(spines)]


def topology_conf(cables):
    lines = []
    for switch in dict.fromkeys(end for cable in cables for end in cable[:2] if not is_host(end)):
        children = [child for child, parent, _ in cables if parent == switch]
        lists = {"Nodes": [c for c in children if is_host(c)], "Switches": [c for c in children if not is_host(c)]}
        lines.append(" ".join([f"SwitchName={switch}", *(f"{k}={','.join(v)}" for k, v in lists.items() if v)]))
    return "\n".join(lines) + "\n"


def ports(cables):
    """For each device: (port, other device, its port, link). A host has an adapter for each of its cables."""
    devices = {}
    for one, other, link in cables:
        if is_host(one):
            one = f"{one} mlx5_{sum(name.startswith(one + ' ') for name in devices)}"
        here, there = devices.setdefault(one, []), devices.setdefault(other, [])
        here.append((len(here) + 1, other, len(there) + 1, link))
        there.append((len(there) + 1, one, len(here), link))
    return devices, {name: 0x2c9030000a000 + 16 * number for number, name in enumerate(devices)}


def lid(guid):
    return guid % 4096 // 16 + 1


def ibnetdiscover(cables, describe=lambda name: name):
    devices, guid = ports(cables)

    def identity(name):
        return f'"{"H" if is_host(name) else "S"}-{guid[name]:016x}"'

    text = "#\n# Topology file: generated on Mon Jan  1 00:00:00 2024\n#\n"
    for name in sorted(devices, key=is_host):
        text += f"\nvendid=0x2c9\ndevid=0xc738\nsysimgguid=0x{guid[name]:x}\n"
        if is_host(name):
            text += f'caguid=0x{guid[name]:x}\nCa\t1 {identity(name)}\t\t# "{describe(name)}"\n'
        else:
            text += f'switchguid=0x{guid[name]:x}({guid[name]:x})\nSwitch\t64 {identity(name)}\t\t' \
                f'# "{name}" enhanced port 0 lid {lid(guid[name])} lmc 0\n'
        for port, other, far, link in devices[name]:
            own, far_guid = (f"({guid[end] + 1:x}) " if is_host(end) else "" for end in (name, other))
            own_lid = f"lid {lid(guid[name])} lmc 0 " * is_host(name)
            text += f'[{port}]{own}\t{identity(other)}[{far}]{far_guid}\t\t# {own_lid}' \
                f'"{describe(other) if is_host(other) else other}" lid {lid(guid[other])} {link}\n'
    return text


def link_info(cables, line_mode=False, adapters=True):
    devices, guid = ports(cables)
    rates = {"SDR": "2.5", "DDR": "5.0", "QDR": "10.0", "EDR": "25.78125"}
    text = ""
    for name in filter(lambda name: adapters or not is_host(name), devices):
        if not line_mode:
            text += f"CA: {name}:\n" if is_host(name) else f"Switch: 0x{guid[name]:016x} {name}:\n"
        start = f'0x{guid[name]:016x} "{name:>30}" ' if line_mode else " " * 6 + f"0x{guid[name]:016x} " * is_host(name)
        if not is_host(name):
            text += f'{start}{lid(guid[name]):6}   64[  ] '
            text += '==(                Down/ Polling)==>             [  ] "" ( )\n'
        for port, other, far, link in devices[name]:
            lanes, speed = link.split("x")
            text += f"{start}{lid(guid[name]):6} {port:4}[  ] " \
                f"==({lanes:>2}X {rates[speed]:>13} Gbps Active/  LinkUp)==>  " \
                f'{f"0x{guid[other]:016x} " * line_mode}{lid(guid[other]):6} {far:4}[  ] "{other}" ( )\n'
    return text


def through(spine_of):
    """A choice for forwarding_tables(), on a regular tree with four hosts on a leaf."""
    def choose(switch, host):
        leaf = f"leaf{int(host[2:]) // 4}"
        return leaf if switch.startswith("spine") else host if switch == leaf else f"spine{spine_of(int(host[2:]))}"
    return choose


def forwarding_tables(cables, choose):
    """As dump_fts prints them. choose(switch, host) is the neighbour that a switch sends to, or None."""
    devices, guid = ports(cables)
    tables = {}
    for switch in (name for name in devices if not is_host(name)):
        rows = [f"0x{lid(guid[adapter]):04x} {port:03} : (Channel Adapter portguid 0x{guid[adapter] + 1:016x}: "
                f"'{adapter}')\n" for adapter in filter(is_host, devices) for port, other, _, _ in devices[switch]
                if other.split()[0] == choose(switch, adapter.split()[0])]
        tables[switch] = f"Unicast lids [0x0-0xff] of switch DR path slid 0; dlid 0; 0,1 guid 0x{guid[switch]:016x} " \
            f"({switch}):\n  Lid  Out   Destination\n       Port     Info \n" \
            f"{''.join(rows)}{len(rows)} valid lids dumped \n"
    return tables


def topology_yaml(cables):
    text = topology_conf(cables).replace("SwitchName=", "      - switch: ")
    text = text.replace(" Nodes=", "\n        nodes: ").replace(" Switches=", "\n        children: ")
    return "---\n- topology: ours\n  cluster_default: true\n  tree:\n    switches:\n" + text


def port_list(cables):
    devices, guid = ports(cables)

    def end(name, port):
        return f"{'CA' if is_host(name) else 'SW'} {lid(guid[name]):5} {port:2} 0x{guid[name]:016x}"

    return "".join(f"{end(name, port)} {link.replace('x', 'x ')} - {end(other, far)} ( '{name}' - '{other}' )\n"
                   for name, own in devices.items() for port, other, far, link in own)
