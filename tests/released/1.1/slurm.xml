<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="n01" speed="40000000000f"/>
    <host id="n02" speed="40000000000f"/>
    <host id="n03" speed="40000000000f"/>
    <host id="n04" speed="40000000000f"/>
    <host id="n05" speed="40000000000f"/>
    <host id="n06" speed="40000000000f"/>
    <host id="n07" speed="40000000000f"/>
    <host id="n08" speed="40000000000f"/>
    <host id="n09" speed="40000000000f"/>
    <host id="n10" speed="40000000000f"/>
    <host id="n11" speed="40000000000f"/>
    <host id="n12" speed="40000000000f"/>
    <host id="n13" speed="40000000000f"/>
    <host id="n14" speed="40000000000f"/>
    <host id="n15" speed="40000000000f"/>
    <host id="n16" speed="40000000000f"/>
    <link id="cable-0" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-1" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-2" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-3" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-4" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-5" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-6" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-7" latency="5e-07s" bandwidth="4000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-8" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-9" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-10" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-11" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-12" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-13" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-14" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-15" latency="5e-07s" bandwidth="2000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-16" latency="5e-07s" bandwidth="8000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-17" latency="5e-07s" bandwidth="8000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <link id="cable-18" latency="5e-07s" bandwidth="8000000000Bps" sharing_policy="SPLITDUPLEX"/>
    <route src="n01" dst="n02" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n01" dst="n03" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n01" dst="n04" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n01" dst="n05" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n01" dst="n06" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n01" dst="n07" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n01" dst="n08" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n01" dst="n09" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n01" dst="n10" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n01" dst="n11" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n01" dst="n12" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n01" dst="n13" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n01" dst="n14" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n01" dst="n15" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n01" dst="n16" symmetrical="NO"><link_ctn id="cable-0" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n02" dst="n01" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n02" dst="n03" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n02" dst="n04" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n02" dst="n05" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n02" dst="n06" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n02" dst="n07" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n02" dst="n08" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n02" dst="n09" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n02" dst="n10" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n02" dst="n11" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n02" dst="n12" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n02" dst="n13" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n02" dst="n14" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n02" dst="n15" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n02" dst="n16" symmetrical="NO"><link_ctn id="cable-1" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n03" dst="n01" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n03" dst="n02" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n03" dst="n04" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n03" dst="n05" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n03" dst="n06" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n03" dst="n07" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n03" dst="n08" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n03" dst="n09" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n03" dst="n10" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n03" dst="n11" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n03" dst="n12" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n03" dst="n13" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n03" dst="n14" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n03" dst="n15" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n03" dst="n16" symmetrical="NO"><link_ctn id="cable-2" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n04" dst="n01" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n04" dst="n02" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n04" dst="n03" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n04" dst="n05" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n04" dst="n06" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n04" dst="n07" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n04" dst="n08" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n04" dst="n09" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n04" dst="n10" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n04" dst="n11" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n04" dst="n12" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n04" dst="n13" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n04" dst="n14" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n04" dst="n15" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n04" dst="n16" symmetrical="NO"><link_ctn id="cable-3" direction="UP"/><link_ctn id="cable-16" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n05" dst="n01" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n05" dst="n02" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n05" dst="n03" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n05" dst="n04" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n05" dst="n06" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n05" dst="n07" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n05" dst="n08" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n05" dst="n09" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n05" dst="n10" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n05" dst="n11" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n05" dst="n12" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n05" dst="n13" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n05" dst="n14" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n05" dst="n15" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n05" dst="n16" symmetrical="NO"><link_ctn id="cable-4" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n06" dst="n01" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n06" dst="n02" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n06" dst="n03" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n06" dst="n04" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n06" dst="n05" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n06" dst="n07" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n06" dst="n08" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n06" dst="n09" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n06" dst="n10" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n06" dst="n11" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n06" dst="n12" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n06" dst="n13" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n06" dst="n14" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n06" dst="n15" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n06" dst="n16" symmetrical="NO"><link_ctn id="cable-5" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n07" dst="n01" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n07" dst="n02" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n07" dst="n03" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n07" dst="n04" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n07" dst="n05" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n07" dst="n06" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n07" dst="n08" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n07" dst="n09" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n07" dst="n10" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n07" dst="n11" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n07" dst="n12" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n07" dst="n13" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n07" dst="n14" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n07" dst="n15" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n07" dst="n16" symmetrical="NO"><link_ctn id="cable-6" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n08" dst="n01" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n08" dst="n02" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n08" dst="n03" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n08" dst="n04" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n08" dst="n05" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n08" dst="n06" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n08" dst="n07" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n08" dst="n09" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n08" dst="n10" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n08" dst="n11" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n08" dst="n12" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n08" dst="n13" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n08" dst="n14" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n08" dst="n15" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n08" dst="n16" symmetrical="NO"><link_ctn id="cable-7" direction="UP"/><link_ctn id="cable-17" direction="UP"/><link_ctn id="cable-18" direction="DOWN"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n09" dst="n01" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n09" dst="n02" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n09" dst="n03" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n09" dst="n04" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n09" dst="n05" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n09" dst="n06" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n09" dst="n07" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n09" dst="n08" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n09" dst="n10" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n09" dst="n11" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n09" dst="n12" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n09" dst="n13" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n09" dst="n14" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n09" dst="n15" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n09" dst="n16" symmetrical="NO"><link_ctn id="cable-8" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n10" dst="n01" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n10" dst="n02" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n10" dst="n03" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n10" dst="n04" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n10" dst="n05" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n10" dst="n06" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n10" dst="n07" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n10" dst="n08" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n10" dst="n09" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n10" dst="n11" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n10" dst="n12" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n10" dst="n13" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n10" dst="n14" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n10" dst="n15" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n10" dst="n16" symmetrical="NO"><link_ctn id="cable-9" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n11" dst="n01" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n11" dst="n02" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n11" dst="n03" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n11" dst="n04" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n11" dst="n05" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n11" dst="n06" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n11" dst="n07" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n11" dst="n08" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n11" dst="n09" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n11" dst="n10" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n11" dst="n12" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n11" dst="n13" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n11" dst="n14" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n11" dst="n15" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n11" dst="n16" symmetrical="NO"><link_ctn id="cable-10" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n12" dst="n01" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n12" dst="n02" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n12" dst="n03" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n12" dst="n04" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n12" dst="n05" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n12" dst="n06" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n12" dst="n07" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n12" dst="n08" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n12" dst="n09" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n12" dst="n10" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n12" dst="n11" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n12" dst="n13" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n12" dst="n14" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n12" dst="n15" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n12" dst="n16" symmetrical="NO"><link_ctn id="cable-11" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n13" dst="n01" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n13" dst="n02" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n13" dst="n03" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n13" dst="n04" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n13" dst="n05" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n13" dst="n06" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n13" dst="n07" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n13" dst="n08" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n13" dst="n09" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n13" dst="n10" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n13" dst="n11" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n13" dst="n12" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n13" dst="n14" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n13" dst="n15" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n13" dst="n16" symmetrical="NO"><link_ctn id="cable-12" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n14" dst="n01" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n14" dst="n02" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n14" dst="n03" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n14" dst="n04" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n14" dst="n05" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n14" dst="n06" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n14" dst="n07" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n14" dst="n08" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n14" dst="n09" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n14" dst="n10" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n14" dst="n11" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n14" dst="n12" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n14" dst="n13" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n14" dst="n15" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
    <route src="n14" dst="n16" symmetrical="NO"><link_ctn id="cable-13" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n15" dst="n01" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n15" dst="n02" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n15" dst="n03" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n15" dst="n04" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n15" dst="n05" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n15" dst="n06" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n15" dst="n07" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n15" dst="n08" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n15" dst="n09" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n15" dst="n10" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n15" dst="n11" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n15" dst="n12" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n15" dst="n13" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n15" dst="n14" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n15" dst="n16" symmetrical="NO"><link_ctn id="cable-14" direction="UP"/><link_ctn id="cable-15" direction="DOWN"/></route>
    <route src="n16" dst="n01" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-0" direction="DOWN"/></route>
    <route src="n16" dst="n02" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-1" direction="DOWN"/></route>
    <route src="n16" dst="n03" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-2" direction="DOWN"/></route>
    <route src="n16" dst="n04" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-16" direction="DOWN"/><link_ctn id="cable-3" direction="DOWN"/></route>
    <route src="n16" dst="n05" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-4" direction="DOWN"/></route>
    <route src="n16" dst="n06" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-5" direction="DOWN"/></route>
    <route src="n16" dst="n07" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-6" direction="DOWN"/></route>
    <route src="n16" dst="n08" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-18" direction="UP"/><link_ctn id="cable-17" direction="DOWN"/><link_ctn id="cable-7" direction="DOWN"/></route>
    <route src="n16" dst="n09" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-8" direction="DOWN"/></route>
    <route src="n16" dst="n10" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-9" direction="DOWN"/></route>
    <route src="n16" dst="n11" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-10" direction="DOWN"/></route>
    <route src="n16" dst="n12" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-11" direction="DOWN"/></route>
    <route src="n16" dst="n13" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-12" direction="DOWN"/></route>
    <route src="n16" dst="n14" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-13" direction="DOWN"/></route>
    <route src="n16" dst="n15" symmetrical="NO"><link_ctn id="cable-15" direction="UP"/><link_ctn id="cable-14" direction="DOWN"/></route>
  </zone>
</platform>
