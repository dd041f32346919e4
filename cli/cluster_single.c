#include "cluster.h"

void cluster_start(void)
{
}

int cluster_finish(int status)
{
    return status;
}

bool cluster_is_first(void)
{
    return true;
}

void cluster_share(dyhel_options *options)
{
    (void)options;
}

dyhel_status cluster_agree(dyhel_status status, dyhel_error *error)
{
    (void)error;
    return status;
}
