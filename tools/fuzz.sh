#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root, after a build: fuzzes one parser with libFuzzer, ASan and UBSan.
# usage: fuzz.sh nlri|attribute|record|channel|reply|icmp FOLDER [LIBFUZZER OPTION...]
# Findings go to the folder.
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
sources=(lib/sr_policy*.c bfdd/bfd_sr_packet.c zebra/zebra_sr_too_big.c tests/sr_policy/properties.c)
for source in "${sources[@]}"; do
	ccache clang "${flags[@]}" -c "$source" -o "$work/$(basename "$source" .c).o"
done
clang "${flags[@]}" -DFUZZ_CHECK="check_$parser" tests/sr_policy/fuzz.c "$work"/*.o -o "$work/fuzz" \
	-Lbuild/lib/.libs -Wl,-rpath,"$PWD/build/lib/.libs" -lfrr -ljson-c

"$work/fuzz" -seed=1 -timeout=10 -artifact_prefix="$findings/" "$@" "$work/corpus" 2>&1 |
	grep -v '^#[0-9]*.\(NEW\|REDUCE\|pulse\)\|^INFO:\|^"\|^######\|NEW_FUNC'
