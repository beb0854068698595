"""Which failures of a transaction are tried again. The connections are real, and really cut."""

import socket

import pytest
from neo4j.exceptions import Neo4jError

from planner import StoreError
from planner_db.graph.neo4j import server as connecting


@pytest.fixture(params=["bolt", "neo4j"])
def server(request, servers):
    """A broken line is `ServiceUnavailable` under the first scheme, and `SessionExpired` under the second."""
    login = servers.neo4j
    server = connecting.Server(
        f"{request.param}://{login.uri.partition('://')[2]}", login.username, login.password, None
    )
    server.stamp()
    yield server
    server.close()


def cut_line(tx):
    tx._transaction._connection.socket._socket.shutdown(socket.SHUT_RDWR)


def refusal(code):
    """As the driver builds it from a server's answer. Only a cluster gives these by itself."""

    def refuse(_):
        raise Neo4jError._hydrate_neo4j(code=code, message="refused")

    return refuse


def write(server, tries, *troubles):
    """Creates a node. Each trouble strikes one try, after the write."""

    def work(tx):
        tries.append(tx.rows("CREATE (:PlannerTest)"))
        if len(tries) <= len(troubles):
            troubles[len(tries) - 1](tx)
            tx.rows("RETURN 1")

    server.transact(work)


@pytest.mark.parametrize(
    "troubles",
    [
        [cut_line],
        [refusal("Neo.ClientError.Cluster.NotALeader")] * 3,
        [refusal("Neo.ClientError.General.ForbiddenOnReadOnlyDatabase")],
        [refusal("Neo.TransientError.General.DatabaseUnavailable")],
    ],
    ids=["cut", "not the leader", "read-only", "starting"],
)
def test_a_passing_failure_is_retried_and_writes_once(servers, server, troubles):
    write(server, tries := [], *troubles)
    assert (len(tries), servers.neo4j.cypher("MATCH (x:PlannerTest) RETURN count(x)")) == (len(troubles) + 1, [[1]])


def test_a_commit_without_an_answer_is_not_repeated(server):
    def work(tx):
        tries.append(tx.rows("CREATE (:PlannerTest)"))
        connection = tx._transaction._connection

        def lose_answer(plain=connection.fetch_all):
            cut_line(tx)
            return plain()

        connection.fetch_all = lose_answer

    tries = []
    with pytest.raises(StoreError, match="Cannot use Neo4j"):
        server.transact(work)
    assert len(tries) == 1


def test_running_out_of_memory_is_said_and_not_repeated(server):
    with pytest.raises(StoreError, match=r"ran out of memory.*heap"):
        write(server, [], refusal("Neo.TransientError.General.MemoryPoolOutOfMemoryError"))


def test_a_cluster_that_finds_no_leader_is_given_up(server, monkeypatch):
    monkeypatch.setattr(connecting, "HANDOVER_SECONDS", 0.01)
    with pytest.raises(StoreError, match="refused"):
        write(server, [], *[refusal("Neo.ClientError.Cluster.NotALeader")] * 100)
