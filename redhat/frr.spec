# SPDX-License-Identifier: GPL-2.0-or-later
%global frr_version 10.3
%global our_version 0.1
%global daemons %{_prefix}/lib/frr

# The libraries are private to the daemons.
%global __provides_exclude_from ^%{_libdir}/frr/
%global __requires_exclude ^lib(frr|mgmt_be_nb)

Name:           frr
Version:        %{frr_version}+srpolicy%{our_version}
Release:        1%{?dist}
Summary:        FRRouting with a BGP SR Policy headend
License:        GPL-2.0-or-later
Group:          System/Daemons
Packager:       frr-srpolicy
URL:            https://frrouting.org
# From "make dist"
Source0:        frr-srpolicy-%{our_version}.tar.gz
Source1:        frr-%{frr_version}.tar.gz

BuildRequires:  autoconf automake bison diffutils flex gawk gcc gcc-c++ libtool make patch
BuildRequires:  python3-devel >= 3.11
BuildRequires:  python3-sphinx
BuildRequires:  elfutils-libelf-devel net-snmp-devel pam-devel protobuf-c-compiler readline-devel
BuildRequires:  pkgconfig(json-c) pkgconfig(libcap) pkgconfig(libcares) pkgconfig(libnftables)
BuildRequires:  pkgconfig(libprotobuf-c) pkgconfig(libyang) >= 2.1.128 pkgconfig(rtrlib)
Requires:       iproute logrotate lsof
Requires(pre):  shadow-utils
Recommends:     %{name}-pythontools
Provides:       frr-srpolicy = %{our_version}

%description
All of FRRouting's daemons, built with the frr-srpolicy patchset. A controller
announces candidate paths in BGP; FRR selects among them, and steers packets
onto their SRv6 or SR-MPLS segment lists.

%package pythontools
Summary:        Reload and support tools for FRRouting
Group:          System/Daemons
BuildArch:      noarch
Requires:       %{name} = %{version}-%{release}

%description pythontools
frr-reload.py, which "systemctl reload frr" needs and which here knows the
SR Policy commands, and FRR's other scripts in Python.

%package rpki-rtrlib
Summary:        RPKI module for FRRouting
Group:          System/Daemons
Requires:       %{name}%{?_isa} = %{version}-%{release}

%description rpki-rtrlib
The module with which bgpd validates the origin of routes.

%package snmp
Summary:        SNMP modules for FRRouting
Group:          System/Daemons
Requires:       %{name}%{?_isa} = %{version}-%{release}

%description snmp
The modules with which the daemons serve their MIBs over AgentX.

%prep
%setup -q -n frr-srpolicy-%{our_version} -a 1

%build
%{?set_build_flags}
# FRR's scripting needs Lua 5.3, which Fedora does not have.
./configure --with-frr-source=frr-%{frr_version} FRR_CONFIGURE="$(xargs <packaging/configure-arguments) \
    --disable-scripting --libdir=%{_libdir}/frr --with-moduledir=%{_libdir}/frr/modules \
    --with-pkg-extra-version=-srpolicy%{our_version}"
%make_build

%install
%make_install
packaging/install.sh "${FRR_TREE:=frr}" %{buildroot}
install -D -m 644 "$FRR_TREE/redhat/frr.pam" %{buildroot}%{_sysconfdir}/pam.d/frr
sed -i 's/^\([[:space:]]*\)missingok/&\n\1su frr frr/' %{buildroot}%{_sysconfdir}/logrotate.d/frr
install -d %{buildroot}/var/lib/frr %{buildroot}/var/log/frr

%pre
for group in frr frrvty; do
    getent group $group >/dev/null || groupadd --system $group
done
getent passwd frr >/dev/null ||
    useradd --system --gid frr --groups frrvty --home-dir /nonexistent --shell /sbin/nologin frr

%post
if [ -d /run/systemd/system ]; then
    systemd-tmpfiles --create frr.conf || :
    systemctl daemon-reload || :
fi

%preun
if [ "$1" = 0 ] && [ -d /run/systemd/system ]; then
    systemctl disable --now frr.service || :
fi

%files
%license COPYING
%doc README.md doc/user/sr-policy
%dir %attr(750,frr,frr) %{_sysconfdir}/frr
%config(noreplace) %attr(644,frr,frr) %{_sysconfdir}/frr/*
%config(noreplace) %{_sysconfdir}/iproute2/rt_protos.d/frr.conf
%config(noreplace) %{_sysconfdir}/logrotate.d/frr
%config(noreplace) %{_sysconfdir}/pam.d/frr
%config(noreplace) %{_sysconfdir}/rsyslog.d/45-frr.conf
%dir %attr(755,frr,frr) /var/lib/frr
%dir %attr(755,frr,frr) /var/log/frr
%{_bindir}/*
%{daemons}
%exclude %{daemons}/*.py
%{_libdir}/frr
%exclude %{_libdir}/frr/libfrrsnmp.so.*
%exclude %{_libdir}/frr/modules/*_snmp.so
%exclude %{_libdir}/frr/modules/bgpd_rpki.so
%{_prefix}/lib/*.d/*frr.conf
%{_prefix}/lib/systemd/networkd.conf.d/60-frr.conf
%{_prefix}/lib/systemd/system/frr*.service
%{_datadir}/frr
%{_datadir}/yang
%{_mandir}/man?/*

%files pythontools
%{daemons}/*.py

%files rpki-rtrlib
%{_libdir}/frr/modules/bgpd_rpki.so

%files snmp
%{_libdir}/frr/libfrrsnmp.so.*
%{_libdir}/frr/modules/*_snmp.so

%changelog
* Tue Dec 22 2026 frr-srpolicy <nobody@frr-srpolicy.invalid> - 10.3+srpolicy0.1-1
- FRR 10.3 with frr-srpolicy 0.1
