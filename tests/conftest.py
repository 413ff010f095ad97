import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import eoslib
from eoslib.paths import ROOT

# nbval would run the released notebooks where they lie, and they would overwrite the released output.
collect_ignore_glob = ["released/*/*"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "program"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.full)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A user's clone. With it on PYTHONPATH, the package and the notebooks are its own, as after `make lab`."""
    folder = tmp_path_factory.mktemp("clone")
    for part in ("eoslib", "notebooks", "data"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("my_eos.py", ".*"))
    return folder


@pytest.fixture(scope="session")
def program():
    """The path of a program. Without it a test is skipped, unless EOSLIB_REQUIRE_PROGRAMS is set, as by .ci/run."""

    def find(name):
        if path := shutil.which(name):
            return path
        (pytest.fail if os.environ.get("EOSLIB_REQUIRE_PROGRAMS") else pytest.skip)(
            f"{name} is not installed"
        )

    return find


LOCALE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop></item></oor:items>"""


@pytest.fixture
def spreadsheets(program, tmp_path):
    """Opens files in LibreOffice set to a language. Gives each file's sheets, with the values that it worked out."""

    def opened(paths, language, header=0, sheets=None):
        profile, out = tmp_path / f"profile-{language}", tmp_path / f"opened-{language}"
        (profile / "user").mkdir(parents=True, exist_ok=True)
        (profile / "user" / "registrymodifications.xcu").write_text(LOCALE.format(language), "utf-8")
        command = [program("soffice"), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        subprocess.run([*command, "--convert-to", "ods", "--outdir", out, *paths], check=True, timeout=600)
        return {
            p.stem: pd.read_excel(out / f"{p.stem}.ods", sheets, header=header, engine="calamine")
            for p in paths
        }

    return opened


@pytest.fixture
def pipeline_gas():
    return eoslib.Mixture({"methane": 90, "ethane": 5, "propane": 1, "N2": 1.5, "CO2": 2.5})


@pytest.fixture
def rich_gas():
    return eoslib.Mixture(
        {"C1": 82.9, "C2": 8.65, "C3": 3.19, "C5": 3.02, "C4": 1.38, "N2": 0.76, "CO2": 0.2}
    )


class HandWrittenPR(eoslib.HelmholtzModel):
    """Peng-Robinson with kij = 0, as a user would write it."""

    def residual_helmholtz(self, T, rho, x):
        m = 0.37464 + 1.54226 * self.omega - 0.26992 * self.omega**2
        a_i = 0.45723552892138 * (self.R * self.Tc) ** 2 / self.Pc * (1 + m * (1 - np.sqrt(T / self.Tc))) ** 2
        a = (x * np.sqrt(a_i)).sum(axis=0) ** 2
        b = (x * 0.07779607390389 * self.R * self.Tc / self.Pc).sum(axis=0)
        ratio = (1 + (1 + 2**0.5) * b * rho) / (1 + (1 - 2**0.5) * b * rho)
        return -np.log(1 - b * rho) - a / (8**0.5 * b * self.R * T) * np.log(ratio)


@pytest.fixture
def own_model():
    return HandWrittenPR
