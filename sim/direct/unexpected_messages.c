#include "direct/unexpected_messages.h"

Unexpected unexpected_create(int32_t receivers)
{
  Unexpected unexpected = {.first = g_new0(int32_t, (size_t)receivers), .last = g_new0(int32_t, (size_t)receivers)};
  (void)LIST_ADD(unexpected.messages);
  return unexpected;
}

void unexpected_clear(Unexpected *unexpected)
{
  g_free(unexpected->messages.at);
  g_free(unexpected->first);
  g_free(unexpected->last);
}

int32_t unexpected_add(Unexpected *unexpected, int32_t sender, int32_t receiver)
{
  int32_t index = unexpected->free_message;
  if (index == 0) {
    index = (int32_t)unexpected->messages.count;
    (void)LIST_ADD(unexpected->messages);
  }
  UnexpectedMessage *messages = unexpected->messages.at;
  unexpected->free_message = messages[index].next;
  messages[index] = (UnexpectedMessage){sender, receiver, .next = 0};
  *(unexpected->first[receiver] ? &messages[unexpected->last[receiver]].next : &unexpected->first[receiver]) = index;
  return unexpected->last[receiver] = index;
}

static void release(Unexpected *unexpected, int32_t index)
{
  unexpected->messages.at[index].next = unexpected->free_message;
  unexpected->free_message = index;
}

int32_t unexpected_match(Unexpected *unexpected, int32_t receiver, bool (*takes)(void *data, int32_t sender),
                         void *data)
{
  int32_t arrived = 0;
  for (int32_t *link = &unexpected->first[receiver]; *link != 0;) {
    const int32_t index = *link;
    UnexpectedMessage *message = &unexpected->messages.at[index];
    if (!takes(data, message->sender)) {
      unexpected->last[receiver] = index;
      link = &message->next;
      continue;
    }
    *link = message->next;
    message->matched = true;
    arrived += message->arrived;
    if (message->arrived)
      release(unexpected, index);
  }
  return arrived;
}

int32_t unexpected_arrive(Unexpected *unexpected, int32_t message)
{
  UnexpectedMessage *own = &unexpected->messages.at[message];
  own->arrived = true;
  if (!own->matched)
    return -1;
  release(unexpected, message);
  return own->receiver;
}
