"""Real servers, started once. Where there is none, tests skip; under CI=true they fail."""

import os
from contextlib import contextmanager
from dataclasses import dataclass

import neo4j
import pytest

from devtools.neo4j_server import LocalNeo4j, UnavailableError
from devtools.postgres_server import LocalPostgres


def unavailable(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def docker_answers():
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except Exception:
        return False


@dataclass
class Neo4jLogin:
    uri: str
    username: str
    password: str

    @contextmanager
    def session(self):
        with neo4j.GraphDatabase.driver(self.uri, auth=(self.username, self.password)) as d, d.session() as session:
            yield session

    def cypher(self, query, **parameters):
        with self.session() as session:
            return session.run(query, parameters).values()

    def clear(self):
        """Only the product's nodes, and those that tests label as theirs."""
        self.cypher("MATCH (n) WHERE any(l IN labels(n) WHERE l STARTS WITH 'Planner') DETACH DELETE n")


@pytest.fixture(scope="session")
def local_neo4j(tmp_path_factory):
    """A server that a test may kill, if it starts it again."""
    server = LocalNeo4j(tmp_path_factory.mktemp("neo4j"), short_lived=True)
    try:
        server.start()
    except UnavailableError as error:
        unavailable(f"No Neo4j: set PLANNER_TEST_NEO4J_URI, start Docker, or allow a local server ({error})")
    yield server
    server.kill()


@pytest.fixture(scope="session")
def neo4j_login(request):
    if uri := os.environ.get("PLANNER_TEST_NEO4J_URI"):
        username = os.environ.get("PLANNER_TEST_NEO4J_USERNAME", "neo4j")
        yield Neo4jLogin(uri, username, os.environ.get("PLANNER_TEST_NEO4J_PASSWORD", ""))
    elif docker_answers():
        from testcontainers.community.neo4j import Neo4jContainer

        with Neo4jContainer("neo4j:5.26-community") as container:
            yield Neo4jLogin(container.get_connection_url(), container.username, container.password)
    else:
        server = request.getfixturevalue("local_neo4j")
        yield Neo4jLogin(server.uri, "neo4j", server.password)


@pytest.fixture(scope="session")
def local_postgres():
    """A server that a test may kill, if it starts it again."""
    try:
        server = LocalPostgres()
    except UnavailableError as error:
        unavailable(f"No PostgreSQL: {error}")
    server.start()
    yield server
    server.remove()


@pytest.fixture(scope="session")
def postgres_url(request):
    if docker_answers():
        from testcontainers.community.postgres import PostgresContainer

        with PostgresContainer("postgres:16", driver=None) as container:
            yield container.get_connection_url()
    else:
        yield request.getfixturevalue("local_postgres").url
