/* Who needs how much of whom, as a list that can be contracted to groups of ranks. */
#pragma once

#include "skeleton/skeleton.h"

typedef struct {
  int32_t to, from;
  double elements;
} RankLink;

typedef LIST(RankLink) RankLinks;

/* Those of the skeleton's matrix; and links without elements between ranks that need the same row of a third. */
RankLinks rank_links_of(const Skeleton *skeleton);
/* Moves each end to the first rank of its group, joins equal links, and drops those from a rank to itself. They are
 * then sorted by their receivers, and by their senders. */
void rank_links_contract(RankLinks *links, int32_t to_stride, int32_t from_stride);
