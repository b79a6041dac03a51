"""The bundle's program: the `vrpstudio` command, or a child process of it."""

import os
import sys
from pathlib import Path

# Debian's, Fedora's, SUSE's, and that of macOS.
CERTIFICATES = (
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
)


def restore_the_environment() -> None:
    """PyInstaller points LD_LIBRARY_PATH at the bundle, which must not reach other programs.

    This process has read it already, and a child that is this program sets it again.
    """
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def trust_the_systems_certificates() -> None:
    """The bundle's OpenSSL would look for them where the machine that built it keeps its own."""
    found = [file for file in CERTIFICATES if Path(file).is_file()]
    if found and sys.platform != "win32":
        os.environ.setdefault("SSL_CERT_FILE", found[0])


def main() -> int:
    from vrpstudio.system import children

    restore_the_environment()
    trust_the_systems_certificates()
    if sys.argv[1:] == [children.FLAG]:
        children.serve()

    from vrpstudio import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
