"""The exponents of method="sweep". One that is out of bounds fails its benchmark."""

from lexrob._study.families import plan
from lexrob._study.growth import MEASURES, STEPS, Measurements, runs_of

from . import SMALLEST

STUDIES = plan(["crossing-tree"], ["q"], n=8) if SMALLEST else plan()


class Exponents:
    param_names = ("study", "measure")
    params = ([str(study) for study in STUDIES], STEPS if SMALLEST else MEASURES)
    timeout = 1200

    def setup_cache(self):
        outcomes = (Measurements(study, list(runs_of(study, range(3)))) for study in STUDIES)
        return {(str(o.study), fit.measure): fit for o in outcomes for fit in o.fits()}

    def track_exponent(self, fits, study, measure):
        fit = fits[study, measure]
        if fit.fault:
            raise AssertionError(f"{study}: {measure} has the exponent {fit.exponent}, {fit.fault}")
        return fit.exponent

    track_exponent.unit = "exponent"
