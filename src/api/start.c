#include <gapfield/gapfield.h>

#include "base/error.h"
#include "linear/petsc.h"
#include "store/h5.h"

#include <stdlib.h>
#include <string.h>

/* Absent from other BLAS libraries, whose threads the user sets. */
void openblas_set_num_threads(int count) __attribute__((weak));

static bool started_mpi;

static bool has_launcher(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID");
}

static bool mpirun_has_one_node(void)
{
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    return all && here && strcmp(all, here) == 0;
}

/* Open MPI spends half a second looking for networks and devices, of which one node needs none. What the user has
 * set stands. */
static void tune_open_mpi(void)
{
    /* These two serve shared file pointers, which HDF5 does not use. They make a file for each rank beside the
     * results, and the first overflows a buffer on a long path. */
    setenv("OMPI_MCA_sharedfp", "^lockedfile,individual", 0);
    if (!has_launcher()) {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_orte_create_session_dirs", "0", 0); /* lone processes would share one, and remove it */
        setenv("HWLOC_COMPONENTS", "no_os,stop", 0);
        setenv("HWLOC_PLUGINS_PATH", "", 0);
    }
    if (!has_launcher() || mpirun_has_one_node()) {
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", has_launcher() ? "self,vader" : "self", 0);
        setenv("OMPI_MCA_osc", "sm", 0);
    }
}

GfStatus gf_start(int petsc_count, char **petsc_options)
{
    if (openblas_set_num_threads) {
        openblas_set_num_threads(1);
    }
    int running = 0;
    MPI_Initialized(&running);
    if (!running) {
        gf_h5_start();
        tune_open_mpi();
        if (MPI_Init(NULL, NULL) != MPI_SUCCESS) {
            return GF_FAIL(GF_INTERNAL, "MPI could not start");
        }
        started_mpi = true;
    }
    gf_petsc_set_arguments(petsc_count, petsc_options);
    return petsc_count > 0 ? gf_petsc_start() : GF_OK;
}

void gf_stop(void)
{
    gf_petsc_stop();
    if (started_mpi) {
        MPI_Finalize();
        started_mpi = false;
    }
}
