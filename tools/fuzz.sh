#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root, after a build: fuzzes one parser with libFuzzer, ASan and UBSan.
# usage: fuzz.sh nlri|attribute|record|channel|reply|oam|icmp|pcep|link-state FOLDER [OPTION...]
# Findings go to the folder. The options are libFuzzer's.
set -euo pipefail

parser=$1 findings=$(realpath "$2")
shift 2
work=/build/fuzz/$parser
rm -rf "$work"
mkdir -p "$work/corpus"
PYTHONPATH=tests/topotests/lib python3 tests/sr_policy/fuzz_seeds.py "$parser" "$work/corpus"

cd /build/frr
flags=(-g -O1 -std=gnu11 -fms-extensions -w -DHAVE_CONFIG_H -I. -Ilib -Ilib/assert -Ibuild
	"-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)
sources=(lib/sr_policy*.c bfdd/bfd_sr_{answer,packet,stamp}.c zebra/srte/icmp_error.c
	tests/sr_policy/properties*.c)
entry=tests/sr_policy/fuzz.c
if [ "$parser" = pcep ]; then
	sources=(pceplib/pcep_msg_*.c pceplib/pcep_utils_{double_linked_list,logging,memory}.c)
	entry=tests/sr_policy/fuzz_pcep.c
	flags+=(-Ipceplib -fno-sanitize=alignment) # pceplib reads its fields through casts
elif [ "$parser" = link-state ]; then
	sources=(lib/sr_policy*.c bgpd/srte/ls/bgp_sr_ls_show.c)
	entry=tests/sr_policy/fuzz_link_state.c
fi
for source in "${sources[@]}"; do
	ccache clang "${flags[@]}" -c "$source" -o "$work/${source//\//_}.o"
done
clang "${flags[@]}" -DFUZZ_CHECK="check_$parser" $entry "$work"/*.o -o "$work/fuzz" \
	-Lbuild/lib/.libs -Wl,-rpath,"$PWD/build/lib/.libs" -lfrr -ljson-c

"$work/fuzz" -seed=1 -timeout=10 -artifact_prefix="$findings/" "$@" "$work/corpus" 2>&1 |
	grep -v '^#[0-9]*.\(NEW\|REDUCE\|pulse\)\|^INFO:\|^"\|^######\|NEW_FUNC'
