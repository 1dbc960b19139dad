# shellcheck shell=bash disable=SC2034
# Your cluster's settings: the only file here to edit. GAPFIELD_SITE may name a copy that lies elsewhere.
# A setting of the form ${NAME:-default} can also be given for one job: RANKS=256 jobs/submit ...

# module load openmpi petsc hdf5

SITE_OPTIONS=()           # for sbatch, such as (--partition=compute --account=motors --mem-per-cpu=1G)
RANKS=${RANKS:-32}        # of one job, or of each shard
WALL_TIME=${WALL_TIME:-4:00:00}
MARGIN=${MARGIN:-120}     # seconds before the wall time at which a job stops: more than your longest scenario
REQUEUES=${REQUEUES:-100} # the most times that one job puts itself back in the queue
LAUNCHER=(srun --mpi=pmix) # or (mpirun); "-n RANKS" and the command follow
# GAPFIELD=/path/to/gapfield   # by default, the one built or installed beside these scripts
