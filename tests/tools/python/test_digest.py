"""What counts as an edit of a policy."""
import ast
import importlib
import itertools
import json
import linecache
import os
import subprocess
import sys

import pytest

from contractlab.policies._digest import Digest
from harness import DATA, PACKAGE_FOLDER, call

SCRIPT = '''
import dataclasses, enum, functools, logging, threading
import numpy as np
import scipy.stats
import helpers
from contractlab import Batch

RATE = 0.11
TABLE = {"prices": np.array([0.12, 0.5]), "names": {"a", "b", "c13"}}
PRIOR = scipy.stats.beta(2, 14)
LOCK, LOG = threading.Lock(), logging.getLogger("mine")
UNUSED = "unused"

class Mood(enum.Enum):
    BOLD = 15

@dataclasses.dataclass
class Base:
    width: float
    @property
    def half(self):
        return self.width / 16

class Rule(Base):
    @staticmethod
    def floor():
        return 17

RULE = Rule(0.18)

@functools.lru_cache
def cached(n):
    return cached(n - 1) if n else 19

first, second = (lambda: 20), (lambda: 21)

def make(level):
    def policy(shop, random, prices=22, *, pulls=23, depth=0):
        import late  # a comment
        with LOCK:
            LOG.info([np.sqrt(level) for _ in "24"])
        yield Batch([RATE, TABLE, PRIOR, Mood.BOLD, RULE, cached(3), first(), helpers.step(),
                     late.VALUE], 25 in {25, "x", "y", "z"})
    return policy

policy = functools.partial(make(26), depth=27)
'''
FILES = {"script": SCRIPT, "late": "VALUE = 28",
         "helpers": "def step():\n    return 29\n\ndef other():\n    return 'unused'\n"}


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Imports the files afresh, with one piece of their text replaced."""
    folders = itertools.count()

    def forget():
        for name in FILES:
            sys.modules.pop(name, None)

    def load(old="", new=""):
        assert any(old in text for text in FILES.values())
        folder = tmp_path / str(next(folders))
        folder.mkdir()
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text.replace(old, new))
        forget()
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("script")

    yield load
    forget()


def digest(module):
    return Digest(module.policy).text


@pytest.mark.parametrize("old, new", [
    *((str(number), "99") for number in range(11, 30)), ("np.sqrt", "np.exp"),
    ("first, second =", "second, first ="), ("0.5])", "0.5], 'f4')")])
def test_an_edit_to_anything_that_it_uses(imported, old, new):
    assert digest(imported()) != digest(imported(old, new))


@pytest.mark.parametrize("old, new", [
    ("", ""), ("a comment", "another"), ("\nRATE =", "\n\n\nRATE  ="), ("unused", "changed"),
    ("[RATE, ", "[\n RATE,\n")])
def test_what_is_no_edit(imported, old, new):
    assert digest(imported()) == digest(imported(old, new))


def test_it_is_the_same_in_other_processes(imported):
    script = imported()
    for seed in "1", "2":
        printed = subprocess.check_output(
            [sys.executable, "-B", "-c", "from contractlab.policies._digest import Digest; "
             "import script; print(Digest(script.policy).text)"], text=True,
            cwd=os.path.dirname(script.__file__),
            env={**os.environ, "PYTHONPATH": str(PACKAGE_FOLDER), "PYTHONHASHSEED": seed})
        assert printed.strip() == digest(script)


def test_a_file_that_was_edited_after_its_import_does_not_pass_for_the_new_code(imported):
    stale = imported()
    with open(stale.__file__, "w") as file:
        file.write(SCRIPT.replace('"24"', '"99"'))
    assert digest(stale) != digest(imported('"24"', '"99"'))


CELL = "import math\ndef policy(shop, random):\n    yield math.sqrt(2)\n"


def executed(text, file, by_statement=False):
    scope = {"__name__": "__main__"}
    statements = ast.parse(text).body
    for some in [[each] for each in statements] if by_statement else [statements]:
        exec(compile(ast.Module(some, []), file, "exec"), scope)
    return Digest(scope["policy"]).text


def test_a_notebooks_cell_equals_a_script(tmp_path, monkeypatch):
    (tmp_path / "script.py").write_text(CELL)
    monkeypatch.setitem(linecache.cache, "<cell>", (0, None, CELL.splitlines(True), "<cell>"))
    in_a_cell = executed(CELL, "<cell>", by_statement=True)
    assert in_a_cell == executed(CELL, str(tmp_path / "script.py"))


def test_code_with_no_source():
    assert executed(CELL, "<stdin>") == executed("\n" + CELL, "<string>")
    assert executed(CELL, "<stdin>") != executed(CELL.replace("2", "2.0"), "<stdin>")


def test_objects_and_their_methods():
    class Seller:
        def __init__(self, price):
            self.price = price

        def __call__(self, shop, random):
            yield self.price

    digests = [Digest(each).text for price in (1, 2, 1)
               for each in (Seller(price), Seller(price).__call__)]
    assert len(set(digests)) == 4 and digests[:2] == digests[4:]


def test_only_what_changed_during_a_run_is_ignored():
    log = []

    def policy(shop, random):
        yield log

    first = Digest(policy)
    log.append("by the policy")
    first.ignore_own_changes()
    assert Digest(policy).text == first.text
    log.append("by the user")
    assert Digest(policy).text != first.text


SETTINGS = "PRICE = 0.9\nUNUSED = 1\n"
WAYS_TO_A_PRICE = {
    "an argument": "def price(): return pick(config)",
    "a member that is passed": "def price(): return pick(mine.config)",
    "self": """class Holder:
    def __init__(self): self.settings = config
    def __call__(self): return self.settings.PRICE
price = Holder()""",
    "a class": "class Holder: settings = config\ndef price(): return Holder.settings.PRICE",
    "a dict": "ALL = {'a': config}\ndef price(): return ALL['a'].PRICE",
    "a partial": "price = functools.partial(pick, config)",
    "a default": "def price(settings=config): return pick(settings)",
    "a keyword default": "def price(*, settings=config): return settings.PRICE",
    "a closure": "price = (lambda settings: lambda: pick(settings))(config)",
    "a return value": "def get(): return config\ndef price(): return get().PRICE",
    "a quoted name": "def price(): return getattr(config, 'PRICE')",
    "an import that is passed": "def price():\n    import mine.late as s\n    return pick(s)",
    "an import of a submodule": "def price():\n    from mine import late\n    return late.PRICE",
    "a relative import": "def price():\n    from . import late\n    return pick(late)",
    "a relative member": "def price():\n    from .late import PRICE\n    return PRICE",
    "singledispatch": """@functools.singledispatch
def of(x): return 0
@of.register
def _(x: int): return config.PRICE
@of.register
def _(x: str): return 0
def price(): return of(1)""",
    "singledispatchmethod": """class Rule:
    @functools.singledispatchmethod
    def of(self, x): return 0
    @of.register
    def _(self, x: int): return config.PRICE
    @of.register
    def _(self, x: str): return 0
def price(): return Rule().of(1)""",
    "a metaclass": """class Meta(type):
    def __call__(cls): return config.PRICE
class price(metaclass=Meta): pass"""}


@pytest.mark.parametrize("way", WAYS_TO_A_PRICE)
def test_an_edit_is_seen_however_it_is_reached(way, tmp_path, monkeypatch):
    def played(folder, settings):
        (package := tmp_path / folder / "mine").mkdir(parents=True)
        for name, text in {
                "__init__": "", "config": settings, "late": settings,
                "script": "import functools, mine\nfrom mine import config\n"
                          f"def pick(settings): return settings.PRICE\n{WAYS_TO_A_PRICE[way]}\n"
                          "def policy(shop, random): yield price()\n"}.items():
            (package / f"{name}.py").write_text(text)
        monkeypatch.syspath_prepend(package.parent)
        try:
            policy = importlib.import_module("mine.script").policy
            before, price = Digest(policy).text, next(policy(None, None))
            assert Digest(policy).text == before
            return price, before
        finally:
            for name in [name for name in sys.modules if name.partition(".")[0] == "mine"]:
                del sys.modules[name]

    first, edited = played("first", SETTINGS), played("edited", SETTINGS.replace("0.9", "0.5"))
    assert (first[0], edited[0]) == (0.9, 0.5) and first[1] != edited[1]
    assert played("unused", SETTINGS.replace("= 1", "= 2")) == first


@pytest.fixture(scope="module")
def shapes():
    """The digests of policies of many shapes: in their own script, and in a worker of joblib."""
    return [json.loads(call(sys.executable, "-B", DATA / "digests/policies.py", env={
        **os.environ, "PYTHONPATH": str(PACKAGE_FOLDER), "PYTHONHASHSEED": seed})) for seed in "12"]


def test_what_the_release_digested_rightly_keeps_its_digest(shapes):
    released = json.loads((DATA / "digests/released.json").read_text())
    assert len(released) > 10 and {name: shapes[0][0][name] for name in released} == released


def test_a_worker_of_joblib_has_the_scripts_digests(shapes):
    (here, _), (_, in_a_worker) = shapes
    # cloudpickle 3 rebuilds a class with slots as one without.
    assert {name for name in here if here[name] != in_a_worker[name]} <= {"slots"}
    assert len(set(here.values())) == len(here)
