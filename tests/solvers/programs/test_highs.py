import signal

import numpy as np
import pytest

from planner_solvers.programs.highs import Engine
from planner_solvers.search.control import Control


def test_ctrl_c_inside_a_callback_is_not_lost():
    rng, engine = np.random.default_rng(0), Engine(Control(), presolve="off")
    engine.add_columns(-rng.random(30), np.zeros(30), np.ones(30))
    engine.add_rows(np.zeros(20), np.full(20, 3.0), *np.indices((20, 30)).reshape(2, -1), rng.random(600))
    engine.highs.cbSimplexInterrupt.subscribe(lambda _: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            engine.run()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
