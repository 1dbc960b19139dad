"""From the top of the sources: spack repo add jobs/spack && spack dev-build gapfield@0.1.0"""
from spack.package import MakefilePackage, depends_on, variant, version


class Gapfield(MakefilePackage):
    """An MPI batch simulator of electrical machines with faults, by the subdomain method."""

    has_code = False  # there is no download: dev-build compiles the sources at hand

    version("0.1.0")

    variant("post", default=True, description="The Python libraries of gapfield-post")

    depends_on("pkgconfig", type="build")
    depends_on("mpi")
    depends_on("openblas")
    depends_on("scalapack")
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("hdf5@1.10.7: +mpi +hl")
    depends_on("fftw")
    depends_on("libyaml")
    depends_on("python@3.10:", type=("build", "run"), when="+post")
    for module in ("h5py", "numpy", "scipy", "matplotlib", "pyyaml"):
        depends_on(f"py-{module}", type="run", when="+post")

    @property
    def build_targets(self):
        spec = self.spec
        settings = [f"CC={spec['mpi'].mpicc}", f"PETSC_DIR={spec['petsc'].prefix}",
                    f"SCALAPACK_LIBS={spec['scalapack'].libs.ld_flags}"]
        return settings + ([f"PYTHON={spec['python'].command.path}"] if spec.satisfies("+post") else [])

    @property
    def install_targets(self):
        return [*self.build_targets, f"PREFIX={self.prefix}", "install"]
