/* How many threads suit this process, as its environment, its scheduler and its limits have it. */
#ifndef DYH_BASE_CORES_H
#define DYH_BASE_CORES_H

/* OMP_NUM_THREADS if it is set. Otherwise the cores of the affinity mask, or the cgroup's quota if
 * that is less. At least 1. */
int dyh_default_threads(void);

/* The most threads that OMP_THREAD_LIMIT and a limit on the address space allow. At least 1. */
int dyh_thread_limit(void);

/* The tightest CPU quota of the process's cgroups and their ancestors, in cores and rounded up, or
 * INT_MAX. `membership` is a file like /proc/self/cgroup, and `mount` is like /sys/fs/cgroup. */
int dyh_cgroup_cores(const char *membership, const char *mount);

#endif
