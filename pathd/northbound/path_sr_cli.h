// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: configuration commands, and how the configuration is written.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_SR_CLI_H
#define _FRR_PATH_SR_CLI_H

#include "lib/northbound_cli.h"

extern void path_sr_cli_init(void);

/* In path_sr_cli_options.c and path_sr_cli_classes.c */
extern void path_sr_cli_options_init(void);
extern void path_sr_cli_classes_init(void);

/* Queues a change to the node at that path below the commit's base; NULL removes the node. */
extern void path_cli_change(struct vty *vty, const char *path, const char *value);

/* The number that the name of a protocol, a DSCP or a behavior stands for; else the text itself. */
extern const char *path_cli_number(const char *name);
/* Likewise for a DSCP; or NULL, having said what the names are. */
extern const char *path_cli_dscp(struct vty *vty, const char *name);

/* Commits one such change below the present node, or below the global container. */
extern int path_cli_set(struct vty *vty, const char *path, const char *value);

/* Hooks in pathd's own commands. Each says why not. */
extern bool path_cli_may_name_list(struct vty *vty, const char *name);
extern bool path_cli_may_remove_list(struct vty *vty, const char *name);

/* Hooks in pathd's own writer, in path_sr_cli_write.c */
extern void path_cli_write_rule(struct vty *vty, const struct lyd_node *rule);
extern void path_cli_write_global(struct vty *vty);
extern void path_cli_write_remote(struct vty *vty);
extern void path_cli_write_srv6(struct vty *vty, const struct lyd_node *segment);
extern void path_cli_write_list(struct vty *vty, const struct lyd_node *list);
extern void path_cli_write_policy(struct vty *vty, const struct lyd_node *policy);
extern void path_cli_write_dynamic(struct vty *vty, const struct lyd_node *path);
/* Writes the path with its "exit", unless it has one of the stock forms. */
extern bool path_cli_write_path(struct vty *vty, const struct lyd_node *path);

#endif /* _FRR_PATH_SR_CLI_H */
