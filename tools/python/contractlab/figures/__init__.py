"""The figures. Importing this imports matplotlib."""
from ._demand import demand
from ._family import regret_drawn
from ._horizon import measure_time, regret_distribution, regret_time, share_time
from ._market import market
from ._measure import measure_horizon
from ._offers import offers_time
from ._saving import save_figures
from ._scaling import local_slope, regret_horizon, regret_parts, regret_scaled
from ._style import STYLE
from ._sweep import regret_map, regret_sweep

__all__ = [
    "STYLE", "demand", "local_slope", "market", "measure_horizon", "measure_time", "offers_time",
    "regret_distribution", "regret_drawn", "regret_horizon", "regret_map", "regret_parts",
    "regret_scaled", "regret_sweep", "regret_time", "save_figures", "share_time",
]
