/* A process that fails leaves the library early, while the others may be waiting for its data. So
 * each broadcast starts with a roll call, which the process that has left answers from
 * cluster_agree. A failure of MPI itself ends the whole job, as is its default. */
#include "cluster.h"

#include <mpi.h>
#include <stdint.h>

static int rank, ranks = 1;

/* A roll call of this step has shown that the processes are not doing the same. */
static bool out_of_step;

void cluster_start(void)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

int cluster_finish(int status)
{
    MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}

bool cluster_is_first(void)
{
    return rank == 0;
}

/* Whether every process is about to broadcast this many bytes; -1 stands for having left. */
static bool roll_call(int64_t bytes)
{
    int64_t least[2] = {bytes, -bytes};
    MPI_Allreduce(MPI_IN_PLACE, least, 2, MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD);
    return least[0] == -least[1];
}

static int broadcast(void *user, void *data, size_t bytes, int root)
{
    enum { PIECE = 1000000000 }; /* MPI counts in ints */
    (void)user;
    out_of_step = out_of_step || !roll_call((int64_t)bytes);
    for (size_t done = 0; done < bytes && !out_of_step; done += PIECE) {
        const int count = bytes - done < PIECE ? (int)(bytes - done) : PIECE;
        MPI_Bcast((char *)data + done, count, MPI_BYTE, root, MPI_COMM_WORLD);
    }
    return out_of_step;
}

void cluster_share(dyhel_options *options)
{
    options->rank = rank;
    options->ranks = ranks;
    options->broadcast = broadcast;
}

dyhel_status cluster_agree(dyhel_status status, dyhel_error *error)
{
    if (!out_of_step) {
        (void)roll_call(-1);
    }
    /* The process to believe is one that failed by itself, rather than for lack of another. */
    enum { FAILED, LET_DOWN, SUCCEEDED };
    struct {
        int outcome, rank;
    } worst = {out_of_step ? LET_DOWN : FAILED, rank};
    if (status == DYHEL_OK || status == DYHEL_IMPRECISE) {
        worst.outcome = SUCCEEDED;
    }
    out_of_step = false;
    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD);
    if (worst.outcome == SUCCEEDED) {
        return status;
    }
    int shared = (int)status;
    MPI_Bcast(&shared, 1, MPI_INT, worst.rank, MPI_COMM_WORLD);
    MPI_Bcast(error->message, DYHEL_MESSAGE_SIZE, MPI_CHAR, worst.rank, MPI_COMM_WORLD);
    return (dyhel_status)shared;
}
