"""What `make deps`, `make dist` and `make install` give. The tarball's sources borrow this build's objects."""
import os
import shlex
import shutil
import tarfile

import pytest

from conftest import GAPFIELD, ROOT, Results, execute

pytestmark = pytest.mark.unsanitized


def plain(**additions):
    """The environment, without what points to the checkout."""
    return {**{name: value for name, value in os.environ.items() if not name.startswith(("GAPFIELD", "MAKE"))},
            **additions}


def make(folder, *words, status=0, **environment):
    return execute(["make", *words], status, cwd=folder, env=plain(**environment))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed from the tarball through DESTDIR, then moved into place, with the sources gone."""
    folder = tmp_path_factory.mktemp("install")
    with tarfile.open(make(ROOT, "dist", f"BUILD={folder}").stdout.split()[-1]) as archive:
        archive.extractall(folder / "sources")
    sources = next((folder / "sources").iterdir())
    shutil.copytree(GAPFIELD.parent / "src", sources / "build/src", copy_function=shutil.copy)
    make(sources, "install", f"DESTDIR={folder / 'a stage'}", "PREFIX=/opt/gapfield")
    shutil.rmtree(sources)
    return (folder / "a stage/opt/gapfield").rename(folder / "prefix")


@pytest.fixture(scope="module")
def demo(prefix):
    study, output = prefix / "share/gapfield/inputs/dual-open-phase.yaml", prefix.parent / "demo.h5"
    execute(["mpirun", "-n", 2, prefix / "bin/gapfield", "run", study, "-o", output], cwd=prefix.parent, env=plain())
    return study, Results(output)


def test_the_installed_commands_run_the_demo(prefix, demo):
    execute([prefix / "bin/gapfield-post", "report", "demo.h5", "-o", "demo.html"], cwd=prefix.parent, env=plain())
    assert demo[1]["scenario"][-1] in (prefix.parent / "demo.html").read_text()
    assert (prefix / "share/man/man1/gapfield.1").exists()


def test_a_c_program_builds_on_the_installed_library(prefix, demo):
    study, results = demo
    flags = execute(["pkg-config", "--cflags", "--libs", "gapfield"],
                    env=plain(PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))).stdout
    program = prefix.parent / "mean_torque"
    source = prefix / "share/gapfield/docs/mean_torque.c"
    execute(["cc", "-Wall", "-Werror", source, "-o", program, *shlex.split(flags)])
    printed = dict(line.rsplit(": ", 1) for line in execute([program, study]).stdout.splitlines())
    assert list(printed) == results["scenario"]
    torques = [float(text.split()[0]) for text in printed.values()]
    assert torques == pytest.approx(results["summary/mean_torque_Nm"].tolist(), abs=1e-6)


def test_with_no_apt_deps_lists_what_to_load(tmp_path):
    for tool in ("make", "pkg-config"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    done = make(ROOT, "deps", "PETSC_DIR=/nowhere", status=2, PATH=str(tmp_path))
    listed = [line.split()[0] for line in done.stdout.splitlines() if line.startswith("  ")]
    assert listed == ["MPI", "PETSC"] and "module avail" in done.stdout


def test_the_build_takes_the_sites_settings(tmp_path):
    (tmp_path / "fast/lib/pkgconfig").mkdir(parents=True)
    (tmp_path / "fast/lib/pkgconfig/PETSc.pc").write_text(
        "Name: PETSc\nDescription: PETSc\nVersion: 3.20\nCflags: -I/site/include\nLibs: -L/site/lib -lpetsc\n")
    commands = make(ROOT, "--dry-run", f"BUILD={tmp_path}/build", "SCALAPACK_LIBS=-lsite_scalapack", CC="cc",
                    CFLAGS="-Os", PETSC_DIR=str(tmp_path), PETSC_ARCH="fast").stdout
    for words in ["\ncc -std=c11", " -Os ", "-isystem /site/include", "-Wl,-rpath,/site/lib", "-lsite_scalapack"]:
        assert words in commands
    assert "march" not in commands
