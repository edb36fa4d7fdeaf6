#include "skeleton/rank_links.h"

#include <stdlib.h>

static void link_peers(const Skeleton *skeleton, Indices peers, RankLinks *links)
{
  for (const int32_t *to = peers.at; to < peers.at + peers.count; to++)
    for (const int32_t *from = peers.at; from < peers.at + peers.count; from++)
      if (from != to && !channels_find(skeleton->shapes[*to].needs, *from))
        *LIST_ADD(*links) = (RankLink){*to, *from, 0};
}

RankLinks rank_links_of(const Skeleton *skeleton)
{
  RankLinks links = {0};
  g_autofree Indices *peers = g_new0(Indices, skeleton->weights.count);
  for (int32_t rank = 0; rank < skeleton->ranks; rank++) {
    const Channels needs = skeleton->shapes[rank].needs;
    for (const Channel *channel = needs.channel; channel < needs.channel + needs.count; channel++) {
      *LIST_ADD(links) = (RankLink){rank, channel->peer, (double)channel->elements};
      for (int32_t k = 0; k < channel->count; k++)
        *LIST_ADD(peers[skeleton->partition[channel->peer] + channel->rows[k]]) = rank;
    }
  }
  for (guint row = 0; row < skeleton->weights.count; row++) {
    link_peers(skeleton, peers[row], &links);
    g_free(peers[row].at);
  }
  rank_links_contract(&links, 1, 1);
  return links;
}

/* Equal links are ordered too, so that their sum does not depend on the sort. */
static int compare_links(const void *a, const void *b)
{
  const RankLink *left = a, *right = b;
  if (left->to != right->to)
    return left->to - right->to;
  return left->from != right->from ? left->from - right->from
                                   : (left->elements > right->elements) - (left->elements < right->elements);
}

void rank_links_contract(RankLinks *links, int32_t to_stride, int32_t from_stride)
{
  for (RankLink *link = links->at; link < links->at + links->count; link++) {
    link->to -= link->to % to_stride;
    link->from -= link->from % from_stride;
  }
  if (links->count > 1)
    qsort(links->at, links->count, sizeof *links->at, compare_links);
  guint kept = 0;
  for (const RankLink *link = links->at; link < links->at + links->count; link++) {
    if (kept > 0 && links->at[kept - 1].to == link->to && links->at[kept - 1].from == link->from)
      links->at[kept - 1].elements += link->elements;
    else if (link->to != link->from)
      links->at[kept++] = *link;
  }
  links->count = kept;
}
