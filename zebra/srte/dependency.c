// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the index from a policy, a label or a gateway to the groups that depend on it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "zebra/srte/dependency.h"
#include "zebra/srte/log.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_DEPENDENCY, "SR Policy dependency");

PREDECL_RBTREE_UNIQ(index);

struct zsr_dependency {
	struct index_item item;
	struct zsr_topic topic;
	struct zsr_dependent *dependent;
	/* In a topic's first: the value of readings when all of them were last woken. */
	uint64_t woken_at;
	bool renewed;
};

static int topic_cmp(const struct zsr_topic *a, const struct zsr_topic *b)
{
	int order = numcmp(a->type, b->type);

	order = order ? order : numcmp(a->number, b->number);
	return order ? order : ipaddr_cmp(&a->address, &b->address);
}

static int dependency_cmp(const struct zsr_dependency *a, const struct zsr_dependency *b)
{
	int order = topic_cmp(&a->topic, &b->topic);

	return order ? order : numcmp((uintptr_t)a->dependent, (uintptr_t)b->dependent);
}

DECLARE_RBTREE_UNIQ(index, struct zsr_dependency, item, dependency_cmp);

static struct index_head all;
/* Changes whenever a dependent reads anything. */
static uint64_t readings = 1;

static struct zsr_dependency *first_of(const struct zsr_topic *topic)
{
	struct zsr_dependency *first = index_find_gteq(&all,
						       &(struct zsr_dependency){ .topic = *topic });

	return first && !topic_cmp(&first->topic, topic) ? first : NULL;
}

void zsr_depend(struct zsr_dependent *dependent, struct zsr_topic topic)
{
	const struct zsr_dependency wanted = { .topic = topic, .dependent = dependent };
	struct zsr_dependency *dependency = index_find(&all, &wanted);

	if (!dependency) {
		dependency = XMALLOC(MTYPE_SR_DEPENDENCY, sizeof(*dependency));
		*dependency = wanted;
		index_add(&all, dependency);
		darr_push(dependent->dependencies, dependency);
	}
	dependency->renewed = true;
	readings++;
}

void zsr_dependent_trim(struct zsr_dependent *dependent,
			void (*dropped)(const struct zsr_topic *topic))
{
	size_t kept = 0;

	SR_EACH (each, dependent->dependencies, darr_len(dependent->dependencies)) {
		if ((*each)->renewed) {
			(*each)->renewed = false;
			dependent->dependencies[kept++] = *each;
			continue;
		}
		index_del(&all, *each);
		dropped(&(*each)->topic);
		XFREE(MTYPE_SR_DEPENDENCY, *each);
	}
	darr_setlen(dependent->dependencies, kept);
	if (!kept)
		darr_free(dependent->dependencies);
}

bool zsr_topic_in_use(struct zsr_topic topic)
{
	return first_of(&topic);
}

void zsr_wake(struct zsr_topic topic)
{
	struct zsr_dependency *each = first_of(&topic);

	/* Thousands of policies of a color can be its first in turn, before any group runs. */
	if (!each || (topic.type == ZSR_TOPIC_POLICY && each->woken_at == readings))
		return;

	each->woken_at = readings;
	for (; each && !topic_cmp(&each->topic, &topic); each = index_next(&all, each))
		each->dependent->wake(each->dependent);
}
