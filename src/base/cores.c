#define _GNU_SOURCE /* for sched_getaffinity */
#include "base/cores.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* A thread reserves addresses for its stack, its heap (64 MB in glibc) and its scratch memory. As
 * much again is left for the calculation's own tables. */
enum { ADDRESSES_PER_THREAD = 256 << 20 };
enum { MOST_CORES = 8192 }; /* that Linux can be built for */

static int at_most(long long number, int limit)
{
    return number < limit ? (int)number : limit;
}

/* The positive number with which a variable starts, as in "4" or "4,2"; otherwise 0. */
static int count_from_environment(const char *name)
{
    const char *text = getenv(name);
    if (text == NULL) {
        return 0;
    }
    char *end = NULL;
    const long count = strtol(text, &end, 10);
    end += strspn(end, " \t");
    return count > 0 && (*end == '\0' || *end == ',') ? at_most(count, INT_MAX) : 0;
}

/* The first two numbers of a file. One that is missing, or a word such as "max", is 0. */
static void read_numbers(const char *folder, const char *name, long long numbers[2])
{
    char path[PATH_MAX];
    char line[64] = "";
    const bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path;
    FILE *file = fits ? fopen(path, "re") : NULL;
    if (file != NULL) {
        if (fgets(line, sizeof line, file) == NULL) {
            line[0] = '\0';
        }
        fclose(file);
    }
    char *end = NULL;
    numbers[0] = strtoll(line, &end, 10);
    numbers[1] = strtoll(end, NULL, 10);
}

static int quota_of_folder(const char *folder, bool version_2)
{
    long long quota[2];
    long long period[2];
    if (version_2) {
        read_numbers(folder, "cpu.max", quota);
        period[0] = quota[1];
    } else {
        read_numbers(folder, "cpu.cfs_quota_us", quota);
        read_numbers(folder, "cpu.cfs_period_us", period);
    }
    return quota[0] > 0 && period[0] > 0 ? at_most((quota[0] - 1) / period[0] + 1, INT_MAX)
                                         : INT_MAX;
}

/* Going up to the mount also finds the quota of a container, which sees its own group there. */
static int quota_of_group(const char *mount, const char *group, bool version_2)
{
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s%s", mount, version_2 ? "" : "/cpu",
                 strcmp(group, "/") == 0 ? "" : group) >= (int)sizeof folder) {
        return INT_MAX;
    }
    char *below_mount = folder + strlen(mount) + (version_2 ? 0 : strlen("/cpu"));
    int cores = quota_of_folder(folder, version_2);
    for (char *slash = strrchr(below_mount, '/'); slash != NULL;
         slash = strrchr(below_mount, '/')) {
        *slash = '\0';
        cores = at_most(quota_of_folder(folder, version_2), cores);
    }
    return cores;
}

static bool lists_cpu(char *controllers)
{
    char *rest = NULL;
    for (const char *name = strtok_r(controllers, ",", &rest); name != NULL;
         name = strtok_r(NULL, ",", &rest)) {
        if (strcmp(name, "cpu") == 0) {
            return true;
        }
    }
    return false;
}

int dyh_cgroup_cores(const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (file == NULL) {
        return INT_MAX;
    }
    int cores = INT_MAX;
    char line[PATH_MAX];
    /* Each line is "number:controllers:group". Version 2 names no controllers. */
    while (fgets(line, sizeof line, file) != NULL) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers == NULL ? NULL : strchr(++controllers, ':');
        if (group != NULL) {
            *group++ = '\0';
            const bool version_2 = *controllers == '\0';
            if (version_2 || lists_cpu(controllers)) {
                cores = at_most(quota_of_group(mount, group, version_2), cores);
            }
        }
    }
    fclose(file);
    return cores;
}

static int cores_of_mask(void)
{
    cpu_set_t mask[MOST_CORES / CPU_SETSIZE];
    const long cores = sched_getaffinity(0, sizeof mask, mask) == 0 ? CPU_COUNT_S(sizeof mask, mask)
                                                                    : sysconf(_SC_NPROCESSORS_ONLN);
    return cores < 1 ? 1 : at_most(cores, MOST_CORES);
}

int dyh_default_threads(void)
{
    const int asked = count_from_environment("OMP_NUM_THREADS");
    if (asked > 0) {
        return asked;
    }
    return at_most(cores_of_mask(), dyh_cgroup_cores("/proc/self/cgroup", "/sys/fs/cgroup"));
}

int dyh_thread_limit(void)
{
    const int asked = count_from_environment("OMP_THREAD_LIMIT");
    const int limit = asked > 0 ? asked : INT_MAX;
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur > (rlim_t)LLONG_MAX) {
        return limit;
    }
    long long pages[2];
    read_numbers("/proc/self", "statm", pages);
    const long long left = (long long)addresses.rlim_cur - pages[0] * sysconf(_SC_PAGESIZE);
    return left < ADDRESSES_PER_THREAD ? 1 : at_most(left / ADDRESSES_PER_THREAD, limit);
}
