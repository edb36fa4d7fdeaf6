<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="node-0" speed="40000000000f"/>
    <host id="node-1" speed="40000000000f"/>
    <host id="node-2" speed="40000000000f"/>
    <host id="node-3" speed="40000000000f"/>
    <host id="node-4" speed="40000000000f"/>
    <host id="node-5" speed="40000000000f"/>
    <link id="cable-0" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-1" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-2" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-3" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-4" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-5" latency="1e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-6" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-7" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-8" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-9" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-10" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-11" latency="2e-06s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <route src="node-0" dst="node-1" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="node-0" dst="node-2" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="node-0" dst="node-3" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="node-0" dst="node-4" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="node-0" dst="node-5" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="node-1" dst="node-0" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="node-1" dst="node-2" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="node-1" dst="node-3" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="node-1" dst="node-4" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="node-1" dst="node-5" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="node-2" dst="node-0" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="node-2" dst="node-1" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="node-2" dst="node-3" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="node-2" dst="node-4" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="node-2" dst="node-5" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="node-3" dst="node-0" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="node-3" dst="node-1" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="node-3" dst="node-2" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="node-3" dst="node-4" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="node-3" dst="node-5" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="node-4" dst="node-0" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="node-4" dst="node-1" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="node-4" dst="node-2" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="node-4" dst="node-3" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="node-4" dst="node-5" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="node-5" dst="node-0" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="node-5" dst="node-1" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="node-5" dst="node-2" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="node-5" dst="node-3" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="node-5" dst="node-4" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-4" direction="DOWN"/></route>
  </zone>
</platform>
