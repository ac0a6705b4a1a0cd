RATE = 0.5


def step(x):
    return x.sum() * RATE


def sum():
    """No policy calls this."""
