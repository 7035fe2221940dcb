#!/bin/sh
ip link add name br100 up master blue address 02:00:00:00:01:00 type bridge
ip link add name vxlan100 up master br100 mtu 1350 gso_max_segs 1 \
	type vxlan id 100 local 10.0.2.1 dstport 4789 nolearning tos inherit
