"""The installed package, against SciPy and closed forms."""

import pickle
import re
import subprocess
import sys
import unittest
from pathlib import Path

import basis_compiler
import numpy as np
from basis_compiler import SpecError, SplineSpace, catalog
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, sparse, special

TS = np.random.default_rng(1).random(300)
WAVE = """basis Wave {
    param lambda = 1 where 0 <= lambda <= 3;
    define { a(t) = sin(lambda * t); b(t) = 1 - a(t); }
    verify a(t) <= 2;
}"""


class Package(unittest.TestCase):
    def test_jacobi_holds_scipys_sn(self):
        k, d = 0.6, 1.5
        period = special.ellipk(k * k)
        sn = catalog.Jacobi(k, d=d).eval(TS) @ [0, period / d, 1, 1]
        assert_allclose(sn, special.ellipj(period * TS, k * k)[0], atol=1e-14)

    def test_a_compiled_spec_has_values_slopes_integrals_and_a_certificate(self):
        kind = basis_compiler.compile(WAVE)
        wave = kind(lambda_=3)
        self.assertEqual((kind.FUNCTION_NAMES, kind.PARAMETER_NAMES), (("a", "b"), ("lambda",)))
        self.assertEqual((repr(wave), wave.domain, kind().parameters), ("Wave(lambda_=3.0)", (0, 1), (1,)))
        self.assertEqual(kind.certificate.claims["a(t) <= 2"], "proved")
        assert_allclose(wave.derivative(3, TS)[:, 0], -27 * np.cos(3 * TS), atol=1e-9)
        assert_allclose(wave.by_parameter("lambda", TS)[:, 0], TS * np.cos(3 * TS), atol=1e-11)
        assert_allclose(wave.integrals()[0], (1 - np.cos(3)) / 3)
        assert_allclose(wave.gram(1, 0)[0, 1], np.sin(3) - np.sin(3) ** 2 / 2, atol=1e-14)
        self.assertRegex(wave._repr_html_(), r"(?s)<svg.*</svg>.*a\(t\) &lt;= 2")
        for basis in wave, catalog.Tension(9):
            assert_array_equal(pickle.loads(pickle.dumps(basis)).eval(TS), basis.eval(TS))

    def test_any_array_gets_one_more_axis(self):
        cubic = catalog.Cubic()
        for ts in 0.5, [], [1, 0], TS.reshape(20, 15).T, TS[::-2], TS.astype(">f4"), [np.nan, -1, np.inf]:
            last = np.clip(np.asarray(ts, dtype=float), 0, 1) ** 3
            assert_allclose(cubic.eval(ts)[..., 3], last, strict=True)

    def test_mistakes_are_named(self):
        for error, phrase, task in [
            (
                SpecError,
                r"(?s)error.unverified.*spec:4:",
                lambda: basis_compiler.compile(WAVE.replace("<= 2;", "<= 0.5;")),
            ),
            (SpecError, "no basis `Other`", lambda: basis_compiler.compile(WAVE, "Other")),
            (ValueError, "k = 0.9 is outside", lambda: catalog.Jacobi(0.9)),
            (TypeError, "'m'", lambda: catalog.Jacobi(m=0.5)),
            (ValueError, "no parameter m", lambda: catalog.Jacobi().by_parameter("m", 0.5)),
            (ValueError, "cannot be -1", lambda: catalog.Rope().derivative(-1, 0.5)),
            (TypeError, "must be real", lambda: catalog.Rope().eval(1j)),
            (AttributeError, "it has CBezier2", lambda: catalog.Jakobi),
            (ValueError, "span 1", lambda: SplineSpace([0, 2, 1], catalog.Cubic(), 2)),
        ]:
            with self.assertRaisesRegex(error, phrase):
                task()

    def test_cubic_splines_are_scipys(self):
        breaks = [0, 0.1, 0.5, 1]
        space = SplineSpace(breaks, catalog.Cubic(), 2)
        assert_allclose(
            space.eval(TS), interpolate.BSpline([0] * 3 + breaks + [1] * 3, np.eye(6), 3)(TS), atol=1e-14
        )
        assert_allclose(sparse.coo_array(space.gram()).sum(axis=1), space.integrals())

    def test_the_command_is_installed(self):
        command = [Path(sys.executable).with_name("basis"), "eval", "Cubic", "--at"]
        self.assertIn(b"0.5,0.125,0.375", subprocess.check_output([*command, "0.5"]))
        self.assertEqual(subprocess.run([*command, "2"], capture_output=True, check=False).returncode, 1)

    def test_the_examples_of_the_manual_run(self):
        page = (Path(__file__).parents[2] / "docs/python.md").read_text()
        blocks, names = re.findall(r"(?s)```python\n(.*?)```", page), {}
        exec("\n".join(blocks), names)
        self.assertEqual(names["stiffness"].shape, (6, 6))
