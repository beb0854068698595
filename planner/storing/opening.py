"""Opens the stores on first use, so that a dry run needs neither them nor the time to import their drivers."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from planner.settings import Settings

if TYPE_CHECKING:
    from planner.storing.stores import Stores


class LazyStores:
    def __init__(self, settings: Settings, notify: Callable[[str], None]) -> None:
        self.settings, self._notify = settings, notify
        self.is_prepared = False
        self._opened: Stores | None = None
        self._opening = threading.RLock()

    def close(self) -> None:
        if self._opened is not None:
            self._opened.close()
        self._opened, self.is_prepared = None, False

    def as_they_are(self) -> "Stores":
        from planner.storing.stores import Stores

        with self._opening:
            self._opened = self._opened or Stores(self.settings)
            return self._opened

    def ready(self) -> "Stores":
        """Created or migrated, and with what dead jobs left behind put in order."""
        from planner.storing.recovery import recover

        with self._opening:
            stores = self.as_they_are()
            if not self.is_prepared:
                stores.upgrade()
                self.is_prepared = True
            for notice in recover(stores):
                self._notify(notice)
            return stores
