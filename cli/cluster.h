/* The processes that share a job: several with cluster_mpi.c, one with cluster_single.c. Every
 * process makes the same calls in the same order. */
#ifndef CLI_CLUSTER_H
#define CLI_CLUSTER_H

#include <stdbool.h>

#include <dyhel.h>

void cluster_start(void);

/* Returns the first process's exit status, which is that of all. */
int cluster_finish(int status);

/* The first process alone prints and writes. */
bool cluster_is_first(void);

/* Lets the library share out its work. */
void cluster_share(dyhel_options *options);

/* Ends a step. If it failed anywhere, every process gets that status and its message. */
dyhel_status cluster_agree(dyhel_status status, dyhel_error *error);

#endif
