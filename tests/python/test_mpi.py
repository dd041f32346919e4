"""dyhel-mpi with two processes on this machine."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT

PROGRAM = str(BUILD / "dyhel-mpi")
CARD = """\
boson: Z
sqrt_s: 8000
precision: 1.0e-3
bins: {m: [80, 100], abs_y: [0, 1, 2], qt: [10, 20, 50]}
variations: {scales: [[2, 1], [1, 2]], pdf_sets: [Copy], electroweak: {sin2: [0.23]}}
"""
# Open MPI: any user, any number of cores, and no traffic beyond this machine.
LOCAL = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm_rsh_agent": "false",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}

pytestmark = pytest.mark.skipif(not Path(PROGRAM).exists(), reason="`make mpi` has not been run")


@pytest.fixture(autouse=True)
def card(scratch, monkeypatch):
    Path("card.yaml").write_text(CARD)
    Path("Copy").mkdir()
    for ending in [".info", "_0000.dat"]:
        shutil.copy(ROOT / f"data/dyhel_demo/dyhel_demo{ending}", f"Copy/Copy{ending}")
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(scratch))


def mpirun(*words, **options):
    command = ["mpirun", "--timeout", "120", *words]
    return subprocess.run(
        command, env=os.environ | LOCAL, capture_output=True, text=True, **options
    )


@pytest.mark.parametrize(
    "job",
    [
        "run card.yaml",
        "run card.yaml --set method=direct --set order=lo",
        "point card.yaml 91 20 -1",
        "run card.yaml --set term=total --set bins.qt=null",
        "run card.yaml --set term=total --set resummation.accuracy=nnll --set bins.qt=[0,9,30]"
        " --set variations.resummation.kappa_b=[2,0.5]",
        "run card.yaml --set bins.lepton_pt=[30,40,50] --set bins.qt=[0,9] --set precision=0.01"
        " --set term=total --set resummation.accuracy=nll",
    ],
)
def test_two_processes_write_what_one_does(job):
    alone = subprocess.run(
        ["dyhel", *job.split(), "-o", "one.csv"], capture_output=True, text=True, check=True
    )
    shared = mpirun("-n", "2", PROGRAM, *job.split(), "--threads", "1", "-o", "two.csv")
    assert shared.returncode == 0, shared.stderr
    assert Path("two.csv").read_bytes() == Path("one.csv").read_bytes()
    assert shared.stderr.count("dyhel: ") == alone.stderr.count("dyhel: ")


def test_all_get_the_card_from_standard_input():
    job = "run", "-", "--set", "order=lo", "--threads", "1"
    alone = subprocess.run(["dyhel", *job], input=CARD, capture_output=True, text=True, check=True)
    assert mpirun("-n", "2", PROGRAM, *job, input=CARD).stdout == alone.stdout


def test_only_the_first_process_prints():
    assert mpirun("-n", "2", PROGRAM, "--version").stdout.count("dyhel") == 1


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("card.yaml", "absent.yaml", "absent.yaml"),
        ("card.yaml -o absent/a.csv", "card.yaml", "absent/a.csv"),
        ("card.yaml", "card.yaml --set pdf=Absent", "Absent"),
        ("card.yaml --set pdf=Absent", "card.yaml", "Absent"),
    ],
)
def test_a_failure_of_one_process_ends_both_with_its_message(first, second, message):
    start = ["-n", "1", PROGRAM, "run", "--threads", "1"]
    done = mpirun(*start, *first.split(), ":", *start, *second.split())
    assert done.returncode == 1, done.stderr
    assert done.stderr.count("dyhel: error") == 1 and message in done.stderr
    assert "sigma" not in done.stdout
