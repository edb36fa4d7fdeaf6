<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <zone id="world" routing="Full">
    <cluster id="cluster" prefix="node-" suffix="" radical="0-11"
             topology="TORUS" topo_parameters="4,3"
             speed="40000000000f" lat="5e-07s" bw="4000000000Bps"
             loopback_lat="0s" loopback_bw="20000000000Bps"/>
  </zone>
</platform>
