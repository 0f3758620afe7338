"""Each way of getting the package is a whole installation, away from the checkout."""

import subprocess
import sys
import venv

import pytest

from support.calls import EDGES, use_everything
from support.databases import connect, install_sample, run
from tools import deb, throwaway

SAMPLE = (throwaway.ROOT / "examples/sample.csv").read_text()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The wheel is made from the sdist, so it also shows that the sdist is complete."""
    folder = tmp_path_factory.mktemp("dist")
    run(
        [sys.executable, "-m", "build", "--outdir", folder, throwaway.ROOT],
        env=throwaway.plain_environment(),
    )
    return folder


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_install_contract_and_serve(kind, request, tmp_path):
    if kind == "git":
        requirement = f"git+file://{throwaway.ROOT}"
    else:
        (requirement,) = request.getfixturevalue("built").glob(
            "*.whl" if kind == "wheel" else "*.tar.gz"
        )
    venv.create(tmp_path / "venv", with_pip=True)
    outside = {"cwd": tmp_path, "env": throwaway.plain_environment()}
    run([tmp_path / "venv/bin/pip", "install", requirement], **outside)
    command = tmp_path / "venv/bin/pg-contraction"
    assert 'e,-1,"{5,6}",7,10,2' in run(
        [command, "contract", "--undirected"], input=SAMPLE, **outside
    )
    plot = subprocess.run(
        [command, "plot"], input=SAMPLE, capture_output=True, text=True, **outside
    )
    assert "needs matplotlib" in plot.stderr
    with throwaway.installation(with_extension=False) as private:
        said = run([command, "install", "--pg-config", private.bindir / "pg_config"], **outside)
        assert str(private.root) in said
        venv.create(tmp_path / "venv", clear=True)
        with throwaway.Server(private) as server, connect(server.conninfo) as db:
            assert (
                install_sample(db).value(f"SELECT count(*) FROM pgr_contraction('{EDGES}', false)")
                == 7
            )
            db.execute(f"SELECT pgr_chCreate('h', '{EDGES}')")
            assert db.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 17)") == 5


def test_the_debian_package(tmp_path):
    """dpkg puts it into a private installation. make test-deb has apt, in a system of its own."""
    package = deb.build(throwaway.ROOT / "build/lib", tmp_path)
    assert package.name.startswith(f"postgresql-{throwaway.major_version()}-pg-contraction_")
    with throwaway.installation(with_extension=False) as private:
        (private.root / "var/lib/dpkg").mkdir(parents=True)
        forces = "--force-depends,not-root,script-chrootless,bad-path"
        run(
            [
                "dpkg",
                f"--root={private.root}",
                f"--log={tmp_path}/log",
                forces,
                "--install",
                package,
            ]
        )
        with throwaway.Server(private) as server, connect(server.conninfo) as db:
            use_everything(install_sample(db))
