#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root, after a build. usage: lint.sh [--format] [CHECK...] [FILE...]
# With files, it checks only those. One of FRR's own is named as in its tree.
set -uo pipefail
shopt -s globstar nullglob

tree=/build/frr
all_checks=(format layers warnings patched portable tidy python types shell docs)
checks=() files=()
for word; do
	if [[ " ${all_checks[*]} --format " = *" $word "* ]]; then
		checks+=("$word")
	elif [ -f "$word" ] || [ -f "$tree/$word" ]; then
		files+=("$word")
	else
		echo "lint: '$word' is neither a file nor one of: ${all_checks[*]}" >&2 && exit 2
	fi
done
[ ${#checks[@]} -gt 0 ] || checks=("${all_checks[@]}")

# chosen FILE...: prints those that are to be checked.
chosen() {
	local file
	for file; do
		[[ ${#files[@]} -gt 0 && " ${files[*]} " != *" $file "* ]] || echo "$file"
	done
}

mapfile -t c_files < <(chosen {bfdd,bgpd,isisd,lib,ospfd,pathd,tests,vtysh,zebra}/**/*.[ch])
mapfile -t c_sources < <(printf '%s\n' "${c_files[@]}" | grep '\.c$')

# FRR's headers count as the system's, so that only our own lines are judged.
c_flags=(-std=gnu11 -fms-extensions -DHAVE_CONFIG_H -I"$PWD" -isystem "$tree/lib/assert"
	-isystem "$tree" -isystem "$tree/lib" -isystem "$tree/include" -isystem "$tree/build"
	-isystem "$tree/build/lib")
# FRR's callbacks and its designated initializers need the two exceptions.
warnings=(-Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers)

# each COMMAND...: runs it on every file named on standard input, on all processors.
each() {
	xargs -r -P "$(nproc)" -n 1 "$@"
}

check_format() {
	chosen "${c_files[@]}" | xargs -r clang-format --dry-run -Werror
}

check_layers() {
	tools/layers.py
}

check_warnings() {
	printf '%s\n' "${c_sources[@]}" |
		each ccache gcc -O2 -o /dev/null -c "${c_flags[@]}" "${warnings[@]}" -Wshadow -Werror
}

# warnings_in TREE FILE: without line numbers, which a patch moves.
warnings_in() {
	(cd "$1" && ccache gcc -fsyntax-only -std=gnu11 -fms-extensions -DHAVE_CONFIG_H -Ilib/assert \
		-I. -Ilib -Iinclude -isystem "$tree/build" -isystem "$tree/build/lib" "${warnings[@]}" \
		-Wswitch-enum "$2" 2>&1) | sed -nE 's/:[0-9]+:[0-9]+: warning:/:/p' | sort
}

check_patched() {
	local file new patched status=0
	mapfile -t patched < <(sed -n 's|^+++ b/\(.*\.c\)$|\1|p' patches/*.patch | sort -u)
	while read -r file; do
		new=$(comm -13 <(warnings_in "$FRR_SOURCE" "$file") <(warnings_in $tree "$file"))
		[ -z "$new" ] || { echo "$new" && status=1; }
	done < <(chosen "${patched[@]}")
	return $status
}

# What is built where there is no Linux compiles with FRR's switches for it off, and includes none
# of its headers itself.
check_portable() {
	local config file status=0
	config=$(mktemp -d)
	sed -E '/define (GNU_LINUX|HAVE_NETLINK|HAVE_NFTABLES|BFD_LINUX)\b/d' $tree/build/config.h \
		>"$config/config.h"
	for file in "${c_sources[@]}"; do
		case $file in
		tests/* | zebra/srte/linux/* | bfdd/bfd_sr_message.c | bfdd/bfd_sr_route.c) continue ;;
		bfdd/bfd_sr_socket.c) continue ;;
		zebra/*) gcc -fsyntax-only -I"$config" "${c_flags[@]}" "$file" || status=1 ;;
		esac
		! grep -HnE '#include <(linux|netpacket)/' "$file" || status=1
	done
	rm -r "$config"
	return $status
}

check_tidy() {
	# shellcheck disable=SC2016
	printf '%s\n' "${c_sources[@]}" |
		each bash -c 'clang-tidy --quiet "${@: -1}" -- "${@:1:$#-1}"' tidy "${c_flags[@]}" -w 2>&1 |
		sed '/ warnings\? generated\.$/d'
}

check_python() {
	chosen {tests,tools}/**/*.py | xargs -r flake8
}

check_types() {
	[ -z "$(chosen tools/*.py)" ] || mypy --strict --no-error-summary --cache-dir=/build/mypy tools
}

check_shell() {
	chosen dev .ci/run {packaging,tests/packages,tools}/*.sh debian/frr.post* |
		xargs -r shellcheck --external-sources
}

# FRR's own pages have warnings.
check_docs() {
	local manual output
	for manual in user developer; do
		[ -n "$(chosen doc/$manual/**/*.rst)" ] || continue
		output=$(sphinx-build -q -E -b dummy $tree/doc/$manual /build/sphinx/$manual 2>&1) ||
			{ echo "$output" && return 1; }
		! grep sr-policy <<<"$output" || return 1
	done
}

if [ "${checks[0]}" = --format ]; then
	chosen "${c_files[@]}" | xargs -r clang-format -i
	exit
fi

failed=()
for check in "${checks[@]}"; do
	echo "lint: $check"
	"check_$check" || failed+=("$check")
done
[ ${#failed[@]} = 0 ] || { echo "lint failed: ${failed[*]}" && exit 1; }
