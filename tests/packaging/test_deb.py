"""The .deb files that CPack makes, unpacked into a scratch folder."""

import unittest

from outside import BUILD, OutsideTest, require


class DebTest(OutsideTest):
    def test_packages(self) -> None:
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.home)
        (package,) = self.home.glob("stabcheck_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends").stdout
        for library in ("libtbb", "libfmt", "libstdc++"):
            self.assertIn(library, depends)
        self.assertNotRegex(depends, "mpi|-dev|z3")
        self.assertIn("libz3-4", self.call("dpkg-deb", "--field", package, "Recommends").stdout)

        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.home / "root/usr"
        self.check_finds_own_protocols(prefix)
        for path in ("man/man1/stabcheck.1", "bash-completion/completions/stabcheck",
                     "zsh/vendor-completions/_stabcheck",
                     "fish/vendor_completions.d/stabcheck.fish"):
            self.assertTrue((prefix / "share" / path).is_file(), path)

        if (BUILD / "stabcheck_mpi.so").exists():
            (module,) = self.home.glob("stabcheck-mpi_*.deb")
            self.assertIn("libboost-mpi", self.call("dpkg-deb", "-f", module, "Depends").stdout)
            self.assertIn("/stabcheck/stabcheck_mpi.so", self.call("dpkg-deb", "-c", module).stdout)


if __name__ == "__main__":
    require("dpkg-shlibdeps", "file")
    unittest.main()
