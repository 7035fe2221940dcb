#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root, after a build. usage: lint.sh [--format | CHECK...]
set -uo pipefail
shopt -s globstar nullglob

tree=/build/frr
checks=(format warnings patched tidy python types shell docs)
c_files=({bfdd,bgpd,lib,pathd,tests,vtysh,zebra}/**/*.[ch])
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
	clang-format --dry-run -Werror "${c_files[@]}"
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
	local file new status=0
	while read -r file; do
		new=$(comm -13 <(warnings_in "$FRR_SOURCE" "$file") <(warnings_in $tree "$file"))
		[ -z "$new" ] || { echo "$new" && status=1; }
	done < <(sed -n 's|^+++ b/\(.*\.c\)$|\1|p' patches/*.patch)
	return $status
}

check_tidy() {
	# shellcheck disable=SC2016
	printf '%s\n' "${c_sources[@]}" |
		each bash -c 'clang-tidy --quiet "${@: -1}" -- "${@:1:$#-1}"' tidy "${c_flags[@]}" -w 2>&1 |
		sed '/ warnings\? generated\.$/d'
}

check_python() {
	flake8 tests tools
}

check_types() {
	mypy --strict --no-error-summary --cache-dir=/build/mypy tools
}

check_shell() {
	shellcheck --external-sources dev .ci/run {packaging,tests/packages,tools}/*.sh debian/frr.post*
}

# FRR's own pages have warnings.
check_docs() {
	local manual output
	for manual in user developer; do
		output=$(sphinx-build -q -E -b dummy $tree/doc/$manual /build/sphinx/$manual 2>&1) ||
			{ echo "$output" && return 1; }
		! grep sr-policy <<<"$output" || return 1
	done
}

if [ "${1:-}" = --format ]; then
	exec clang-format -i "${c_files[@]}"
fi
[ $# -gt 0 ] || set -- "${checks[@]}"

failed=()
for check; do
	echo "lint: $check"
	"check_$check" || failed+=("$check")
done
[ ${#failed[@]} = 0 ] || { echo "lint failed: ${failed[*]}" && exit 1; }
