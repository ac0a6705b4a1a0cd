"""Policies and studies that several tests share."""
import math
import os
import subprocess
import sys
import textwrap

import numpy as np

import contractlab
from contractlab import Batch
from harness import PACKAGE_FOLDER

PRICES = {"offers": 1, "buyer": {"kind": "posted-price"},
          "types": {"kind": "beta", "alpha": 2, "beta": 5}}
ENVIRONMENT = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1",
               "PYTHONPATH": os.pathsep.join(map(str, [PACKAGE_FOLDER, *sys.path]))}


def two_stage(shop, random, prices=20):
    earned = {}
    for price in np.arange(1, prices) / prices:
        sales = yield Batch([price], buyers=int(shop.horizon**0.5), explore=True)
        earned[price] = sales.revenue
    yield Batch([max(earned, key=earned.get)], buyers=shop.horizon)


def wanderer(shop, random, steps=5):
    """Searches at random."""
    best, most = [0.5], 0
    for _ in range(steps):
        menu = random.uniform(0.01, 1, shop.offers)
        sales = yield Batch(menu, shop.horizon // (2 * steps), explore=True)
        if sales.revenue > most:
            best, most = menu, sales.revenue
    yield Batch(best, shop.horizon)


def ucb(shop, random, prices=10):
    """A plain loop, as in a paper."""
    grid = np.arange(1, prices + 1) / prices
    sold, shown = np.zeros(prices), np.zeros(prices)
    for t in range(shop.horizon):
        k = t if t < prices else np.argmax(grid * (sold / shown + np.sqrt(math.log(t) / shown)))
        sold[k] += shop.post(grid[k])
        shown[k] += 1
    shop.record("sales", sold.sum())
    return grid[np.argmax(shown)]


def study(*algorithms, **keys):
    return {"trajectories": 20, "horizons": [1e3, 1e12], "market": PRICES,
            "algorithm": list(algorithms) or [{"kind": "mine"}], **keys}


def run(policy, *output, keys=None, **options):
    """One series, called "mine"."""
    return contractlab.run(study(**keys or {}), *output, policies={"mine": policy}, progress=False,
                           **options)


def start_script(folder, text, *arguments, launcher=()):
    """In a Python of its own, which has imported what is here."""
    script = folder / "script.py"
    script.write_text("import os, signal, sys, threading, time\nfrom sellers import *\n"
                      + textwrap.dedent(text))
    return subprocess.Popen([*launcher, sys.executable, script, *map(str, arguments)], cwd=folder,
                            env=ENVIRONMENT, text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE)


def finish(process, status=0):
    try:
        out, err = process.communicate(timeout=120)  # only so that a hang cannot stall the tests
    finally:
        process.kill()
    assert process.returncode == status, err
    return out, err
