"""Accounts, the audit trail, and deleting."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Annotated

import typer
from typer import Argument, Option, Typer

from planner.cli import options as o
from planner.cli.operation_commands import db
from planner.cli.reporting import listed
from planner.cli.terminal import emit, is_terminal, say, table, tell
from planner.documents.team_tables import accounts_table, audit_table, what_goes
from planner_domain.errors import UsageError
from planner_domain.team import AccountRole, Removal

app = Typer()
users = Typer(help="Accounts for `serve`.", no_args_is_help=True)

Name = Annotated[str, Argument(help="The name to sign in with.")]
FromInput = Annotated[bool, Option("--password-stdin", help="Read the password from the first line of standard input.")]
Yes = Annotated[bool, Option("--yes", help="Do not ask.")]
ROLE = "Viewers read, planners upload and plan, approvers approve, and admins do all."
SHORTEST_GOOD_PASSWORD = 12


@users.command()
def add(
    name: Name,
    role: Annotated[AccountRole, Option(help=ROLE)],
    password_stdin: FromInput = False,
    as_json: o.Json = False,
) -> None:
    """Add an account. At a terminal it asks for the password; without one the account is for a proxy."""
    with o.connect() as planner:
        added = planner.add_user(name, role, _password(password_stdin))
    proxy = "" if added.has_password else " It has no password, so it can sign in only through a proxy."
    emit(added, as_json, lambda _: say(f"Added {added.name} as {added.role}.{proxy}"))


@users.command()
def change(
    name: Name,
    role: Annotated[AccountRole | None, Option(help=ROLE)] = None,
    password_stdin: FromInput = False,
    as_json: o.Json = False,
) -> None:
    """Give an account another role, or else a new password, which ends its sessions."""
    with o.connect() as planner:
        password = _password(password_stdin) if password_stdin or role is None else None
        emit(planner.change_user(name, role=role, password=password), as_json, lambda _: say(f"Changed {name}."))


@users.command("list")
def list_users(as_json: o.Json = False) -> None:
    """List the accounts."""
    with o.connect() as planner:
        emit(planner.users(), as_json, lambda found: table(accounts_table(found), empty="There is no account."))


@users.command()
def remove(name: Name, as_json: o.Json = False) -> None:
    """Remove an account, and end its sessions."""
    with o.connect() as planner:
        planner.remove_user(name)
        if not planner.users():
            tell("Note: that was the last account, so a server on this machine asks nobody to sign in.")
    emit({"removed": name}, as_json, lambda _: say(f"Removed {name}."))


@app.command()
def audit(network: o.NetworkFilter = None, limit: o.Limit = None, as_json: o.Json = False) -> None:
    """List who imported, edited, approved, withdrew or deleted what, newest first."""
    with o.connect() as planner:
        found = planner.audit(network, limit=limit and limit + 1)
    listed(found, limit, as_json, lambda events: table(audit_table(events), empty="Nothing is recorded."))


@app.command()
def withdraw(
    plan: o.PlanId,
    by: Annotated[str | None, Option(help="Who withdraws it. By default, this account.")] = None,
    as_json: o.Json = False,
) -> None:
    """Take the plan in force out of force, with none in its place."""
    with o.connect() as planner:
        done = planner.withdraw(plan, by=by)
    emit(done, as_json, lambda _: say(f"Plan {done.id} is withdrawn, and {done.network} has no plan in force."))


@app.command()
def delete(
    network: Annotated[str, Argument(help="A stored network.")], yes: Yes = False, as_json: o.Json = False
) -> None:
    """Remove a network with its plans, runs and inputs. It cannot be undone."""
    with o.connect() as planner:
        _remove(partial(planner.delete, network), yes, as_json)


@db.command()
def prune(
    keep: Annotated[int, Option(min=0, metavar="N", help="How many of each network's newest plans stay.")],
    yes: Yes = False,
    as_json: o.Json = False,
) -> None:
    """Remove old plans that were never approved. It cannot be undone."""
    with o.connect() as planner:
        _remove(partial(planner.prune, keep), yes, as_json)


def _remove(remove: Callable[..., Removal], yes: bool, as_json: bool) -> None:
    found = remove(dry_run=True)
    if not yes and (found.networks or found.plans or found.inputs):
        tell(f"This deletes {what_goes(found)} It cannot be undone.")
        if not (is_terminal(sys.stdin) and typer.confirm("Delete?", err=True)):
            raise UsageError("Nothing was deleted. Pass --yes to delete it.")
    emit(remove(seen=None if yes else found.seen), as_json, lambda done: say(f"Deleted {what_goes(done)}"))


def _password(from_input: bool) -> str | None:
    password: str | None = None
    if from_input:
        password = sys.stdin.readline().rstrip("\r\n")
    elif is_terminal(sys.stdin):
        ask = partial(typer.prompt, hide_input=True, confirmation_prompt=True, show_default=False, err=True)
        password = ask("Password (blank for none)", "") or None
    if password and len(password) < SHORTEST_GOOD_PASSWORD:
        tell(f"Note: a password of under {SHORTEST_GOOD_PASSWORD} characters is easy to guess.")
    return password
