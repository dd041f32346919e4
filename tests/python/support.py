"""Places, and results made by hand."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DYHEL_BUILD", ROOT / "build")).resolve()
SHARED = Path(os.environ.get("DYHEL_SHARED", ROOT.parent / "shared")).resolve()
THOROUGH = os.environ.get("DYHEL_THOROUGH") == "1"

SCALES = [f"mu_r={r};mu_f={f}" for r, f in [(2, 1), (0.5, 1), (1, 2), (1, 0.5), (2, 2), (0.5, 0.5)]]
MEMBERS = [f"member={k}" for k in range(1, 5)]


def shared(name):
    """The path of material that stays outside the project; skips the test without it."""
    if not (SHARED / name).exists():
        pytest.skip(f"{SHARED / name} is absent")
    return SHARED / name


def sample(
    variations=(), m=(80, 100), y=(0, 1, 2), qt=(2, 5, 10, 40), sigma=None, leptons=None, **record
):
    """A result with seeded numbers, or with what `sigma` makes of them. It is fiducial if
    `leptons` maps any number of axes to their edges. Needs `scratch`."""
    import dyhel

    content = json.loads((ROOT / "tests/frozen/version1.json").read_text())
    names = ["central", *variations]
    random = np.random.default_rng(1)
    axes = {"m": m, "y": y, "qt": qt, **(leptons or {})}
    shape = (len(names), *(len(edges) - 1 for edges in axes.values()), 9)
    values = random.uniform(-1, 1, shape[1:]) + random.normal(0, 0.02, shape)
    values[..., 0] += 3
    values = values if sigma is None else sigma(values)
    content.update(abs_y=y[0] >= 0, notes=[], pdf="Sample", pdf_demonstration=False)
    content.update(pdf_members=5, pdf_error_type="hessian")
    content.update(record, **({} if leptons is None else {"format_version": 2, "fiducial": True}))
    content["edges"] = {
        a: [e if np.isfinite(e) else str(e) for e in own] for a, own in axes.items()
    }
    content["variations"] = [
        {"name": name, "sigma": rows.tolist(), "error": (1e-6 * np.abs(rows)).tolist()}
        for name, rows in zip(names, values.reshape(len(names), -1, 9), strict=True)
    ]
    # Sorted keys show that the reader does not depend on their order.
    Path("sample.json").write_text(json.dumps(content, sort_keys=True))
    return dyhel.read("sample.json")


def assert_valid_submission(path):
    from hepdata_validator.full_submission_validator import FullSubmissionValidator

    validator = FullSubmissionValidator(autoload_remote_schemas=False)
    valid = validator.validate(directory=path)
    assert valid, [item.message for found in validator.get_messages().values() for item in found]


def steps(axes):
    """What a panel shows of each band and curve, in the order drawn."""
    from matplotlib.patches import StepPatch

    return [patch.get_data() for patch in axes.patches if isinstance(patch, StepPatch)]
