"""From a study's settings to a city that designs can be scored on."""

from collections.abc import Iterable

from rtnd.calibration.emission import curve_of
from rtnd.calibration.fit import Fit
from rtnd.calibration.mode_choice import read_observations
from rtnd.evaluation.city import City, build_city
from rtnd.network.model import Network
from rtnd.study.settings import Settings
from rtnd.transit.design import Design, stations_of


def prepare_city(
    settings: Settings, network: Network, emission: Fit, designs: Iterable[Design] = ()
) -> City:
    """The stations of `designs`, and of observed lines, may be used though not candidates."""
    observed = (design for design, _ in read_observations(settings, network))
    also = {station for design in (*designs, *observed) for station in stations_of(design)}
    return build_city(settings, network, curve_of(settings.emission, emission), also)
