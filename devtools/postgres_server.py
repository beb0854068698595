"""A real, throwaway PostgreSQL server from the binaries on this machine."""

import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

from devtools.neo4j_server import UnavailableError, free_port


def binaries() -> Path:
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        raise UnavailableError("initdb not found; install the PostgreSQL server")
    return found[-1].parent


class LocalPostgres:
    """Can be killed and started again."""

    def __init__(self) -> None:
        self._binaries, self._port, self.password = binaries(), free_port(), secrets.token_hex(12)
        self._user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
        self._home = Path(tempfile.mkdtemp(prefix="planner-postgres-"))
        self.url = f"postgresql://planner:{self.password}@127.0.0.1:{self._port}/postgres"
        (self._home / "password").write_text(self.password)
        if self._user:
            for path in (self._home, self._home / "password"):
                shutil.chown(path, self._user)
        self._run("initdb", "-U", "planner", "-A", "scram-sha-256", "--pwfile=password", "-E", "UTF8", "--no-sync")

    def start(self) -> None:
        options = f"-p {self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "-l", "log", "-o", options)

    def kill(self) -> None:
        self._run("pg_ctl", "stop", "--wait", "-m", "immediate")

    def remove(self) -> None:
        self.kill()
        shutil.rmtree(self._home)

    def _run(self, program: str, *arguments: str) -> None:
        command = [str(self._binaries / program), "-D", "data", *arguments]
        environment = {"PATH": os.defpath, "LC_ALL": "C"}
        subprocess.run(command, cwd=self._home, user=self._user, env=environment, check=True, capture_output=True)
