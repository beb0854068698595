import tracemalloc

import numpy as np
import pytest

from benchmarks import thin
from planner.files.writing.export import write_network
from planner_domain.network import Network
from planner_domain.sparse import SparseTable


@pytest.mark.parametrize("seed", range(10))
def test_a_sparse_table_behaves_as_its_array(seed):
    rng = np.random.default_rng(seed)
    array = rng.poisson(0.4, rng.integers(1, 9, 2))
    table, (rows, columns) = SparseTable.of(array), (rng.permutation(size)[: size // 2 + 1] for size in array.shape)
    assert np.array_equal(table.with_rows(rows).with_columns(columns).dense(), array[rows][:, columns])
    assert [table.sum(axis).tolist() for axis in (0, 1)] == [array.sum(axis).tolist() for axis in (0, 1)]
    assert np.array_equal(table.merged([0] * array.shape[1], 1).dense()[:, 0], array.sum(axis=1))


def test_an_import_never_holds_routes_times_periods(embedded, tmp_path):
    network = thin.scattered(np.random.default_rng(0), rows=3000, routes=3000, days=3000)
    write_network(network, tmp_path / "n")
    embedded.api.networks()
    tracemalloc.start()
    try:
        imported = embedded.api.import_network(tmp_path / "n")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * len(network.scenarios) * len(network.pairs)
    assert imported.fingerprint == Network.unpack(network.pack()).fingerprint == network.fingerprint
