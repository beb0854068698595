"""From a sheet, however it is laid out, to a `Table` with one record for each lane, demand or site."""
