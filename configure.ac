dnl SPDX-License-Identifier: GPL-2.0-or-later
AC_INIT([frr-srpolicy], [0.1])
AC_CONFIG_SRCDIR([patches/series])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign -Wall tar-pax])
AM_PATH_PYTHON([3.11])

AC_ARG_WITH([frr-source],
  [AS_HELP_STRING([--with-frr-source=DIR],
    [an unpacked FRR 10.3, as from "apt-get source frr", or 10.7; it is only read])],
  [], [with_frr_source=/usr/src/frr-10.3])
AC_MSG_CHECKING([for FRR 10.3 or 10.7])
frr_version=`sed -n 's/^.._INIT(.frr., .\(@<:@0-9.@:>@*\).*/\1/p' "$with_frr_source/configure.ac" 2>/dev/null`
AS_CASE([$frr_version],
  [10.3|10.3.*|10.7|10.7.*], [AC_MSG_RESULT([$with_frr_source])],
  [""], [AC_MSG_ERROR([$with_frr_source is not FRR's source: use --with-frr-source=DIR])],
  [AC_MSG_ERROR([$with_frr_source is FRR $frr_version, and the patches are for 10.3 and 10.7])])
AC_SUBST([FRR_SOURCE], [`cd "$with_frr_source" && pwd`])

AC_ARG_VAR([FRR_TREE], [where FRR's source and ours are joined and built @<:@./frr@:>@])
AC_ARG_VAR([FRR_CONFIGURE], [arguments for FRR's own configure])
: ${FRR_TREE:=`pwd`/frr}

AC_CHECK_PROG([PATCH_PROGRAM], [patch], [patch])
AS_IF([test -z "$PATCH_PROGRAM"], [AC_MSG_ERROR([the patch program is missing])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
