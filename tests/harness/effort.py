"""How hard the tests hunt: NGFAULT_TEST_EFFORT multiplies the number of sampled units."""

import os

EFFORT = max(1, int(os.environ.get("NGFAULT_TEST_EFFORT", "1")))
