/* Threads: their number, and that they survive a fork and a system that refuses them. */
#define _GNU_SOURCE /* for sched_setaffinity */
#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/context.h"
#include "base/cores.h"
#include "base/error.h"
#include "support/check.h"
#include "support/runs.h"

enum { TASKS = 200, MANY_THREADS = 64, PATIENCE_SECONDS = 60 };

typedef struct {
    int meeting; /* no task ends before so many have begun */
    int nap;     /* microseconds */
    size_t first_failure;
    atomic_int begun, visits[TASKS], on_thread[MANY_THREADS];
} tally;

static dyhel_status visit(void *data, size_t index, int thread, dyhel_error *error)
{
    tally *seen = data;
    seen->visits[index]++;
    seen->on_thread[thread]++;
    seen->begun++;
    do {
        usleep((useconds_t)seen->nap);
    } while (seen->begun < seen->meeting);
    if (seen->first_failure > 0 && index >= seen->first_failure) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "task %zu", index);
    }
    return DYHEL_OK;
}

/* The threads that took part, or -1 unless each task ran once, on a thread below `threads`. */
static int threads_used(int threads, int tasks, tally *seen)
{
    const dyh_context context = {.options = {.threads = threads}};
    bool sound = dyh_parallel_for(&context, (size_t)tasks, visit, seen, NULL) == DYHEL_OK;
    for (int k = 0; k < TASKS; k++) {
        sound = sound && seen->visits[k] == (k < tasks);
    }
    int used = 0;
    for (int k = 0; k < MANY_THREADS; k++) {
        used += seen->on_thread[k] > 0;
        sound = sound && (k < threads || seen->on_thread[k] == 0);
    }
    return sound ? used : -1;
}

/* What `body` returns in a child process, which is ended if it hangs. */
static int in_child(int (*body)(void))
{
    const pid_t child = fork();
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        _exit(body());
    }
    int status = 0;
    assert_true(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status));
    return WEXITSTATUS(status);
}

static int meet_in_seven(void)
{
    return threads_used(7, TASKS, &(tally){.meeting = 7});
}

static void every_task_runs_once_and_every_thread_joins_in(void **state)
{
    (void)state;
    assert_int_equal(threads_used(4, 0, &(tally){0}), 0);
    assert_int_equal(threads_used(4, 1, &(tally){0}), 1);
    assert_int_equal(threads_used(1, TASKS, &(tally){0}), 1);
    assert_in_range(threads_used(MANY_THREADS, 3, &(tally){0}), 1, 3);
    assert_int_equal(in_child(meet_in_seven), 7);
}

static void the_failure_of_the_lowest_task_is_returned(void **state)
{
    (void)state;
    for (int threads = 1; threads <= 8; threads++) {
        const dyh_context context = {.options = {.threads = threads}};
        tally seen = {.first_failure = 5};
        dyhel_error error;
        assert_int_equal(dyh_parallel_for(&context, TASKS, visit, &seen, &error), DYHEL_BAD_INPUT);
        assert_string_equal(error.message, "task 5");
        assert_in_range(seen.begun, 6, 5 + threads); /* each thread stops at its first failure */
    }
}

static int run_on_threads(void)
{
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 3;
    dyhel_card *card = card_of("{boson: Z, sqrt_s: 13000, order: lo}",
                               SETTINGS("bins", "{m: [80, 100], qt: [20, 30, 50]}"));
    dyhel_result *result = NULL;
    const dyhel_status status = dyhel_run(card, &options, &result, NULL);
    dyhel_result_free(result);
    dyhel_card_free(card);
    return (int)status;
}

static void a_child_can_run_after_its_parent_has(void **state)
{
    (void)state;
    assert_int_equal(run_on_threads(), DYHEL_OK);
    assert_int_equal(in_child(run_on_threads), DYHEL_OK);
    assert_int_equal(in_child(meet_in_seven), 7);
}

static void leave_addresses(long megabytes)
{
    char line[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (file == NULL || fgets(line, sizeof line, file) == NULL) {
        abort();
    }
    fclose(file);
    const rlim_t bytes = (rlim_t)(strtol(line, NULL, 10) * getpagesize() + (megabytes << 20));
    setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
}

static int work_with_room_for_few_stacks(void)
{
    leave_addresses(20);
    return threads_used(MANY_THREADS, TASKS, &(tally){.nap = 1000});
}

static void the_threads_that_start_do_all_the_work(void **state)
{
    (void)state;
    assert_in_range(in_child(work_with_room_for_few_stacks), 1, MANY_THREADS / 4);
}

static int threads_given(int asked)
{
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = asked;
    dyh_context context;
    return dyh_context_init(&context, &options, NULL) == DYHEL_OK ? context.options.threads : -1;
}

static int threads_on_one_core(void)
{
    cpu_set_t mask;
    CPU_ZERO(&mask);
    CPU_SET((size_t)sched_getcpu(), &mask);
    return sched_setaffinity(0, sizeof mask, &mask) == 0 ? threads_given(0) : -1;
}

static int threads_in_900_megabytes(void)
{
    leave_addresses(900);
    return threads_given(MANY_THREADS);
}

static void the_number_follows_the_mask_the_environment_and_the_limits(void **state)
{
    (void)state;
    assert_int_equal(unsetenv("OMP_NUM_THREADS") + unsetenv("OMP_THREAD_LIMIT"), 0);
    assert_int_equal(in_child(threads_on_one_core), 1);
    assert_int_equal(in_child(threads_in_900_megabytes), 3);
    const int cores = threads_given(0);
    const struct {
        const char *text;
        int threads;
    } cases[] = {{"1", 1},     {" 37 ", 37},  {"5,2", 5},    {"99999999999", DYH_MAX_THREADS},
                 {"0", cores}, {"-3", cores}, {"9x", cores}, {"", cores}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_int_equal(setenv("OMP_NUM_THREADS", cases[k].text, 1), 0);
        assert_int_equal(threads_given(0), cases[k].threads);
        assert_int_equal(threads_given(6), 6);
    }
    assert_int_equal(setenv("OMP_THREAD_LIMIT", "4", 1), 0);
    assert_int_equal(threads_given(6), 4);
    assert_int_equal(unsetenv("OMP_NUM_THREADS") + unsetenv("OMP_THREAD_LIMIT"), 0);
}

static void write_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void the_tightest_quota_of_the_cgroups_counts(void **state)
{
    (void)state;
    /* A made-up tree of both versions. A folder has no text. */
    static const char *const tree[][2] = {
        {"job", NULL},
        {"job/cpu.max", "250000 100000\n"},
        {"job/step", NULL},
        {"job/step/cpu.max", "max 100000\n"},
        {"job/small", NULL},
        {"job/small/cpu.max", "5000 100000\n"},
        {"cpu", NULL},
        {"cpu/cpu.cfs_quota_us", "400000\n"},
        {"cpu/cpu.cfs_period_us", "50000\n"},
        {"cpu/free", NULL},
        {"cpu/free/cpu.cfs_quota_us", "-1\n"},
        {"cpu/free/cpu.cfs_period_us", "100000\n"},
    };
    static const struct {
        const char *membership;
        int cores;
    } cases[] = {
        {"0::/\n", INT_MAX},
        {"0::/job/step\n", 3},
        {"0::/job/small\n", 1},
        {"3:cpuset:/job\n2:cpuacct,cpu:/free\n0::/\n", 8},
        {"1:cpu:/seen/from/the/host\n", 8},
        {"3:cpuset:/\nnonsense\n", INT_MAX},
    };
    const size_t entries = sizeof tree / sizeof *tree;
    char folder[] = "/tmp/dyhel-cgroup-XXXXXX";
    assert_true(mkdtemp(folder) != NULL && chdir(folder) == 0);
    for (size_t k = 0; k < entries; k++) {
        if (tree[k][1] == NULL) {
            assert_int_equal(mkdir(tree[k][0], S_IRWXU), 0);
        } else {
            write_text(tree[k][0], tree[k][1]);
        }
    }
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        write_text("membership", cases[k].membership);
        assert_int_equal(dyh_cgroup_cores("membership", folder), cases[k].cores);
    }
    assert_int_equal(remove("membership"), 0);
    assert_int_equal(dyh_cgroup_cores("membership", folder), INT_MAX);
    for (size_t k = entries; k-- > 0;) {
        assert_int_equal(remove(tree[k][0]), 0);
    }
    assert_int_equal(chdir("/") + remove(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_task_runs_once_and_every_thread_joins_in),
        cmocka_unit_test(the_failure_of_the_lowest_task_is_returned),
        cmocka_unit_test(a_child_can_run_after_its_parent_has),
        cmocka_unit_test(the_threads_that_start_do_all_the_work),
        cmocka_unit_test(the_number_follows_the_mask_the_environment_and_the_limits),
        cmocka_unit_test(the_tightest_quota_of_the_cgroups_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
