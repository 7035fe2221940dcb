# SPDX-License-Identifier: GPL-2.0-or-later
# Lays our files and patches over a copy of FRR's source, and builds that with
# FRR's own build system. Our sources are listed in the sr_policy.am files.

FRR_BUILD = $(FRR_TREE)/build
OVERLAY = $(PYTHON) $(srcdir)/tools/overlay.py \
	--project $(srcdir) --source $(FRR_SOURCE) --tree $(FRR_TREE)

EXTRA_DIST = README.md dev .ci .clang-format .clang-tidy .flake8 .gitignore \
	bfdd bgpd debian doc isisd lib ospfd packaging patches pathd redhat tests tools vtysh yang zebra

dist-hook:
	find $(distdir) \( -name __pycache__ -o -name '.*_cache' \) -prune -exec rm -rf {} +

overlay:
	$(OVERLAY) apply

refresh:
	$(OVERLAY) refresh $(PATCH)

frr-configure: overlay
	if test "$(FRR_CONFIGURE)" != "`cat $(FRR_BUILD)/arguments 2>/dev/null`" || \
	   test ! -e $(FRR_BUILD)/arguments; then \
		rm -rf $(FRR_BUILD) && mkdir $(FRR_BUILD) && \
		(cd $(FRR_TREE) && ./bootstrap.sh) && \
		(cd $(FRR_BUILD) && ../configure $(FRR_CONFIGURE)) && \
		echo "$(FRR_CONFIGURE)" >$(FRR_BUILD)/arguments; \
	fi

all-local: frr-configure
	$(MAKE) -C $(FRR_BUILD)

check-local: all
	$(MAKE) -C $(FRR_BUILD) check-sr-policy

install-exec-local:
	$(MAKE) -C $(FRR_BUILD) install

distclean-local:
	rm -rf $(FRR_TREE)

.PHONY: overlay refresh frr-configure
