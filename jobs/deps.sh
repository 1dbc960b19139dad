#!/bin/bash
# `make deps`: installs the Debian packages that are missing or, with no apt or no root, lists what to load.
# The arguments are make's other goals. MISSING has the libraries that the Makefile did not find.
set -euo pipefail

declare -A package=([MPI]="openmpi-bin libopenmpi-dev" [BLAS]=libopenblas-dev [LAPACKE]=liblapacke-dev
    [SCALAPACK]=libscalapack-openmpi-dev [PETSC]=libpetsc-real-dev [HDF5]=libhdf5-openmpi-dev [FFTW]=libfftw3-dev
    [YAML]=libyaml-dev)
declare -A about=([MPI]="a C compiler with MPI (mpicc, or set CC)" [BLAS]="OpenBLAS, or another BLAS with cblas.h"
    [LAPACKE]="LAPACKE (part of most OpenBLAS builds)" [SCALAPACK]="ScaLAPACK"
    [PETSC]="PETSc 3.18 or later, with real scalars (or set PETSC_DIR)" [HDF5]="parallel HDF5 1.10.7 or later"
    [FFTW]="FFTW 3" [YAML]="libyaml")
modules=(h5py numpy scipy matplotlib yaml)

# The demo alone needs no more than these; the tools that few want come only with their own goals.
wanted=(gcc libc6-dev pkg-config "${modules[@]/#/python3-}")
read -ra libraries <<<"${package[*]}"
wanted+=("${libraries[@]}")
for goal in "${@:-test}"; do
    case $goal in
    test | unit-test | sanitize | bench)
        wanted+=(libcmocka-dev python3-pytest python3-pytest-xdist python3-gmsh getdp chromium python3-xarray
            python3-h5netcdf python3-meshio time)
        ;;
    lint) wanted+=(clang-format clang-tidy flake8 mypy shellcheck libcmocka-dev) ;;
    fuzz) wanted+=(clang libclang-rt-dev) ;;
    slurm-test) wanted+=(slurmctld slurmd slurm-client iproute2 python3-pytest) ;;
    esac
done

absent=()
if command -v apt-get >/dev/null; then
    for name in "${wanted[@]}"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed ]] || absent+=("$name")
    done
    if ((${#absent[@]} > 0)) && { [[ $(id -u) == 0 ]] || [[ " $(id -nG) " == *" sudo "* ]]; }; then
        apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
        [[ $(id -u) == 0 ]] || apt=(sudo "${apt[@]}")
        echo "Installing ${absent[*]}"
        "${apt[@]}" update
        exec "${apt[@]}" install -y --no-install-recommends "${absent[@]}"
    fi
fi

for module in "${modules[@]}"; do
    "${PYTHON:-python3}" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$module'))" 2>/dev/null ||
        echo "gapfield-post will need the Python module $module (set PYTHON to an interpreter that has it)."
done
((${#absent[@]} == 0)) || echo "With root, this would run: apt-get install --no-install-recommends ${absent[*]}"
if [[ -z ${MISSING:-} ]]; then
    echo "All that the build needs is here."
    exit
fi
echo "Nothing can be installed from here. Load these (try \`module avail\`), so that pkg-config finds them:"
for name in $MISSING; do
    printf '  %-10s %s\n' "$name" "${about[$name]}"
done
echo "For a library with no pkg-config file, set NAME_LIBS and NAME_CFLAGS; see docs/install.md."
exit 1
