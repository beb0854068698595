"""The steps that bring each store to the present schema. A released step is never edited."""

from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Chain:
    """The Alembic revisions in the folder `name`. Each file starts with its revision id."""

    name: str

    @property
    def version_table(self) -> str:
        return f"planner_{self.name}_version"

    @property
    def versions(self) -> tuple[str, ...]:
        """Read from the file names, because importing Alembic would slow every command."""
        return tuple(path.name[1:5] for path in sorted((_HERE / self.name).glob("v[0-9]*.py")))

    def upgrade(self, connection: sa.Connection) -> None:
        """Runs inside the caller's transaction."""
        from alembic import command
        from alembic.config import Config

        config = Config(attributes={"connection": connection, "version_table": self.version_table})
        config.set_main_option("path_separator", "newline")
        for option, folder in (("script_location", _HERE), ("version_locations", _HERE / self.name)):
            config.set_main_option(option, str(folder).replace("%", "%%"))
        command.upgrade(config, "head")


HISTORY = Chain("history")
GRAPH = Chain("graph")


def cypher_steps() -> dict[str, list[str]]:
    """Neo4j's versions, each with its statements. A statement must be harmless to repeat."""
    return {
        path.name[1:5]: [part.strip() for part in path.read_text("utf-8").split(";\n") if part.strip()]
        for path in sorted((_HERE / "cypher").glob("v[0-9]*.cypher"))
    }
