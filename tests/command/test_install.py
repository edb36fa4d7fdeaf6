"""The installed tree and the .deb, used from outside the checkout."""
import re
from pathlib import Path
from support import ESRSIM, MPIRUN, Case, main

BUILD = Path(ESRSIM).parent


class Install(Case):
    def check_command(self, prefix):
        command = prefix / "bin/esrsim"
        self.assertIn("converged", self.call(command, "run", prefix / "share/esrsim/scenarios/large.ini", "--set", "job.nodes=32",
                                             "--set", "problem.matrix=poisson2d:16").stdout)
        self.assertIn("calibrate", self.call(prefix / "bin/esrsim-mpi", "--help").stdout)
        self.assertNotIn("simgrid", self.call("ldd", prefix / "bin/esrsim-mpi").stdout)
        manual = (prefix / "share/man/man1/esrsim.1").read_text().replace("\\-", "-")
        for name in re.findall(r"^  (\w+)", self.call(command, "--help").stdout, re.M):
            for word in [name, *re.findall(r"^  (--[\w-]+)", self.call(command, name, "--help").stdout, re.M)]:
                self.assertRegex(manual, rf"\.BI? {word}\b")
        for words, expected in (("val", "validate"), ("run --so", "--solution"), ("run --set resilience.cop", "resilience.copies=")):
            script = f'. "$0"; COMP_WORDS=(esrsim {words}); COMP_CWORD={len(words.split())}; _esrsim "$1"; echo "${{COMPREPLY[@]}}"'
            self.assertEqual(self.call("bash", "-c", script, prefix / "share/bash-completion/completions/esrsim", command).stdout, expected + "\n")

    def check_example(self, program, library):
        done = self.call(MPIRUN, "-n", 4, program, LD_LIBRARY_PATH=str(library))
        self.assertEqual(done.stdout, "converged in 200 iterations after 1 failure: x[0] = 1.000000\n")

    def test_install(self):
        prefix = self.dir / "prefix"
        self.call("cmake", "--install", BUILD, "--prefix", prefix)
        self.check_command(prefix)
        library = next(prefix.rglob("libesr.so")).parent
        flags = self.call("pkg-config", "--cflags", "--libs", "esr", PKG_CONFIG_PATH=str(library / "pkgconfig")).stdout.split()
        self.call("cc", prefix / "share/esrsim/examples/laplace.c", *flags, "-o", "laplace")
        self.check_example("./laplace", library)
        self.call("cmake", "-S", prefix / "share/esrsim/examples", "-B", "example", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "example")
        self.check_example("example/laplace", library)
        exported = self.call("nm", "-D", "--defined-only", "-j", library / "libesr.so").stdout.split()
        self.assertEqual([name for name in exported if not name.startswith("esr_solver_")], [])

    def test_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "package")
        package = next(self.dir.glob("package/*.deb"))
        self.assertIn("libsimgrid", self.call("dpkg-deb", "--field", package, "Depends").stdout)
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_command(self.dir / "root/usr")


if __name__ == "__main__":
    main()
