/* The limit that Linux's control groups set on memory, as under a batch system or in a container. */
#pragma once

/* `membership` is the text of /proc/self/cgroup, and `mount` usually /sys/fs/cgroup. Returns the least limit in bytes
 * of the process's group and those above it, of version 1 or 2, or INFINITY. */
double control_group_memory(const char *membership, const char *mount);
