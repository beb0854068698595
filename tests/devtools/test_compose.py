"""The part of docker-compose.yml that can be run without Docker."""

import hashlib
import os
import subprocess

import pytest
import yaml

from devtools.neo4j_server import UnavailableError, jars
from tests.support.installation import ROOT
from tests.support.servers import unavailable


@pytest.mark.slow
@pytest.mark.parametrize("password", ["-a/b $c'd\"*/true", "@@two at first", "@neo4j.conf"])
def test_neo4j_gets_a_password_of_any_characters(tmp_path, password):
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    service = compose["services"]["neo4j"]
    (config,) = service["configs"]
    assert service["environment"]["EXTENSION_SCRIPT"] == config["target"]
    (variable,) = (name for name, value in service["environment"].items() if value.startswith("${NEO4J_PASSWORD"))
    try:
        tool = {"CLASSPATH": f"{jars()}/*", "neo4j_admin_cmd": "java -XX:TieredStopAtLevel=1 org.neo4j.cli.AdminTool"}
    except UnavailableError as error:
        unavailable(f"No Neo4j: {error}")
    (tmp_path / "neo4j.conf").touch()
    script = compose["configs"][config["source"]]["content"].replace("$$", "$")
    settings = {"NEO4J_HOME": str(tmp_path), "NEO4J_CONF": str(tmp_path), variable: password}
    subprocess.run(["bash", "-euc", script], env=os.environ | tool | settings, cwd=tmp_path, check=True)

    user, credential, flags = (tmp_path / "data" / "dbms" / "auth.ini").read_text().strip().split(":")
    _, stored, salt, rounds = credential.split(",")
    digest = bytes.fromhex(salt) + password.encode()
    for _ in range(int(rounds)):
        digest = hashlib.sha256(digest).digest()
    assert (user, digest, flags) == ("neo4j", bytes.fromhex(stored), "")
