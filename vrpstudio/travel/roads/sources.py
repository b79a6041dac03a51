"""What `--roads` names: an extract, or a server."""

import re
from pathlib import Path
from urllib.parse import quote, urlsplit

from vrpstudio.model import InputError


def is_server(source: str) -> bool:
    return bool(re.match(r"[a-z][a-z0-9+]+://", source, re.IGNORECASE))


def tidied(source: str | Path) -> str:
    """A file's full path, or a server's address without the service that may have been pasted."""
    source = str(source).strip()
    if not is_server(source):
        return str(Path(source).absolute())
    try:
        address = urlsplit(source)
        sound = address.scheme in ("http", "https") and address.hostname and address.port != 0
        host = address.netloc.encode("idna").decode()
    except ValueError:
        sound = False
    if not sound or not re.fullmatch(r"[\w.:\[\]-]+", host):
        raise InputError(
            "The address of an OSRM server is written like http://localhost:5000, "
            "with no user name or password: correct it."
        )
    path = re.sub(r"/(table|route|nearest)/v1(/.*)?$", "", address.path).rstrip("/")
    return f"{address.scheme}://{host}{quote(path, '/%')}"
