"""The figures. Importing this imports matplotlib."""
from ._demand import demand
from ._market import market
from ._offers import offers_time
from ._parts import regret_parts
from ._runs import regret_distribution, regret_drawn
from ._saving import save_figures
from ._scaling import measure_horizon, regret_horizon, regret_scaled
from ._slope import local_slope
from ._style import STYLE
from ._sweep import regret_map, regret_sweep
from ._time import measure_time, regret_time, share_time

__all__ = [
    "STYLE", "demand", "local_slope", "market", "measure_horizon", "measure_time", "offers_time",
    "regret_distribution", "regret_drawn", "regret_horizon", "regret_map", "regret_parts",
    "regret_scaled", "regret_sweep", "regret_time", "save_figures", "share_time",
]
