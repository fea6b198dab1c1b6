# `python -m reference` writes this file, from the models' declarations. Do not edit it.
# mypy: disable-error-code="override"

from typing import Any, Literal, Self, SupportsFloat, TypeAlias

from jax import Array

import jaxtunnel.core.model
import jaxtunnel.core.outline
import jaxtunnel.mechanisms.face.block
import jaxtunnel.mechanisms.heading.sampling
import jaxtunnel.mechanisms.section.sampling
from jaxtunnel import plot as plot
from jaxtunnel.analysis.optimize import optimize as optimize
from jaxtunnel.analysis.reliability import reliability as reliability
from jaxtunnel.analysis.sensitivity import sensitivity as sensitivity
from jaxtunnel.core.case import Case as Case
from jaxtunnel.core.declarations import Caution as Caution
from jaxtunnel.core.declarations import OneOf as OneOf
from jaxtunnel.core.declarations import Option as Option
from jaxtunnel.core.declarations import Output as Output
from jaxtunnel.core.declarations import Parameter as Parameter
from jaxtunnel.core.declarations import Requirement as Requirement
from jaxtunnel.core.flags import Regime as Regime
from jaxtunnel.core.flags import Status as Status
from jaxtunnel.core.model import declare as declare
from jaxtunnel.engine.sweep import sweep as sweep
from jaxtunnel.errors import CautionWarning as CautionWarning
from jaxtunnel.errors import InputError as InputError
from jaxtunnel.reports.page import report as report
from jaxtunnel.study.assessment import assess as assess
from jaxtunnel.study.cases import read_cases as read_cases
from jaxtunnel.study.export import export_csv as export_csv
from jaxtunnel.study.file import run_study as run_study
from jaxtunnel.surrogates.fitting import load_surrogate as load_surrogate
from jaxtunnel.surrogates.fitting import surrogate as surrogate

__all__ = [
    "Case", "Caution", "CautionWarning", "InputError", "OneOf", "Option", "Output", "Parameter", "Regime",
    "Requirement", "Status", "assess", "declare", "export_csv", "face", "face_wedge", "ground_movement", "heading",
    "load_surrogate", "optimize", "read_cases", "reliability", "report", "rock_mass", "roof", "roof_arch",
    "roof_axisymmetric", "roof_seepage", "roof_seismic", "roof_settlement", "run_study", "section", "sensitivity",
    "strength_envelope", "surrogate", "sweep",
]
__version__: str

# A number, an array of no dimensions, or a quantity such as "30 MPa". A checker holds the values of a **mapping to the
# type of every keyword, so each type includes Any, or a dict of mixed values could not be passed.
_Scalar: TypeAlias = SupportsFloat | str | Any

class _Result(tuple[Array, ...]):
    _fields: tuple[str, ...]
    def _asdict(self) -> dict[str, Array]: ...
    def _replace(self, **fields: Any) -> Self: ...

class _FaceResult(_Result):
    collapse_pressure: Array
    """collapse_pressure (kPa): Total face pressure at the tunnel's axis below which the block moves"""
    centre_height: Array
    """centre_height (m): Height of the axis of rotation above the tunnel's axis"""
    centre_setback: Array
    """centre_setback (m): Distance of the axis of rotation behind the face"""
    height: Array
    """height (m): Rise of the block above the crown"""
    reach: Array
    """reach (m): Extent of the block ahead of the face"""
    volume: Array
    """volume (m3): Volume of the block"""
    patch_top: Array
    """patch_top (m): Top of the part of the face that moves, below the crown"""
    patch_bottom: Array
    """patch_bottom (m): Bottom of the part of the face that moves, below the crown"""
    status: Array
    regime: Array

class _Face(jaxtunnel.core.model.Model):
    """The pressure that holds up the face of a circular tunnel, in layers and under water."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar = None, surcharge: _Scalar = 0,
        water_table: _Scalar = None, water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0,
        support_unit_weight: _Scalar = 0, kh: _Scalar = 0, strength_factor: _Scalar = 1,
        mechanism: Literal['free', 'uniform', 'linear'] | Any = 'free', sigma_ci_1: _Scalar = None,
        mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None,
        sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None,
        sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, thickness_4: _Scalar = None,
        sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None,
        sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _FaceResult:
        """The pressure that holds up the face of a circular tunnel, in layers and under water.

        It is a kinematic bound, so the true collapse pressure is at least this. A straight envelope has one block,
        whichever mechanism is asked for.

        Parameters:
            diameter (m, > 0): Diameter of the tunnel
            cover (m, > 0, optional): Depth of the crown below the surface; without it the tunnel is deep
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            water_table (m, finite, optional): Depth of the water table; negative for ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            drawdown (>= 0 and <= 1, default 0): 0 for a sealed face, and 1 for an open one that drains
            support_unit_weight (kN/m3, >= 0, default 0): Unit weight of what supports the face: 0 for air, about 12 for slurry, 13 to 16 for earth paste
            kh (>= 0, default 0): Horizontal acceleration of the ground towards the tunnel, in g
            strength_factor (> 0, default 1): Factor that divides the shear strength

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, >= 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            thickness (m, >= 0): Thickness of the layer; the last layer has none, and 0 is absent

        Options, the default first:
            mechanism ('free', 'uniform', 'linear'): A free shape, or the normal stress assumed on the block

        Outputs:
            collapse_pressure (kPa): Total face pressure at the tunnel's axis below which the block moves
            centre_height (m): Height of the axis of rotation above the tunnel's axis
            centre_setback (m): Distance of the axis of rotation behind the face
            height (m): Rise of the block above the crown
            reach (m): Extent of the block ahead of the face
            volume (m3): Volume of the block
            patch_top (m): Top of the part of the face that moves, below the crown
            patch_bottom (m): Bottom of the part of the face that moves, below the crown

        A case is invalid_input unless it meets these conditions:
            below the water table, unit_weight must be at least water_unit_weight
        """
    def work_equation(
        self, centre_height: Array | float, centre_setback: Array | float, *, sigma_ci: _Scalar = None,
        mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0, cohesion: _Scalar = None,
        friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None, sigma_t: _Scalar = None,
        c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None, thickness: _Scalar = None,
        diameter: _Scalar, cover: _Scalar = None, surcharge: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0, support_unit_weight: _Scalar = 0, kh: _Scalar = 0,
        strength_factor: _Scalar = 1, mechanism: Literal['free', 'uniform', 'linear'] | Any = 'free',
        sigma_ci_1: _Scalar = None, mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None,
        cohesion_1: _Scalar = None, friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None,
        sigma_t_1: _Scalar = None, c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None,
        thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None,
        disturbance_2: _Scalar = None, cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None,
        A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None,
        unit_weight_2: _Scalar = None, thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None,
        gsi_3: _Scalar = None, disturbance_3: _Scalar = None, cohesion_3: _Scalar = None,
        friction_angle_3: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None,
        c0_3: _Scalar = None, m_3: _Scalar = None, unit_weight_3: _Scalar = None, thickness_3: _Scalar = None,
        sigma_ci_4: _Scalar = None, mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None,
        cohesion_4: _Scalar = None, friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None,
        sigma_t_4: _Scalar = None, c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None,
        thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None,
        disturbance_5: _Scalar = None, cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None,
        A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None,
        unit_weight_5: _Scalar = None, thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None,
        gsi_6: _Scalar = None, disturbance_6: _Scalar = None, cohesion_6: _Scalar = None,
        friction_angle_6: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None,
        c0_6: _Scalar = None, m_6: _Scalar = None, unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> Array:
        """The collapse pressure of the best block that turns about a given axis, or NaN if none is admissible.

        It is differentiable in the centre and in the parameters. `face` is its maximum over the centre.
        """
    def surface(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar = None, surcharge: _Scalar = 0,
        water_table: _Scalar = None, water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0,
        support_unit_weight: _Scalar = 0, kh: _Scalar = 0, strength_factor: _Scalar = 1,
        mechanism: Literal['free', 'uniform', 'linear'] | Any = 'free', sigma_ci_1: _Scalar = None,
        mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None,
        sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None,
        sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, thickness_4: _Scalar = None,
        sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None,
        sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.mechanisms.face.block.Surface:
        """The critical block's surface as grids of x, y and z in metres, with the normal stress on it in kPa.

        x is across the tunnel, y up from its axis, and z ahead of the face. The stress is effective. A straight envelope
        leaves it open, so there it is NaN.
        """
    def outline(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar = None, surcharge: _Scalar = 0,
        water_table: _Scalar = None, water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0,
        support_unit_weight: _Scalar = 0, kh: _Scalar = 0, strength_factor: _Scalar = 1,
        mechanism: Literal['free', 'uniform', 'linear'] | Any = 'free', sigma_ci_1: _Scalar = None,
        mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None,
        sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None,
        sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, thickness_4: _Scalar = None,
        sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None,
        sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The block in long section. x is ahead of the face, and y is down from the surface, or from the crown."""

face: _Face

class _FaceWedgeResult(_Result):
    least_crown_pressure: Array
    """least_crown_pressure (kPa): Lowest support pressure to set at the crown, factors included"""
    greatest_crown_pressure: Array
    """greatest_crown_pressure (kPa): Highest support pressure to set at the crown, against uplift"""
    wedge_angle: Array
    """wedge_angle (degree): Slope of the critical slip plane, to the horizontal"""
    earth_force: Array
    """earth_force (kN): Effective force that the wedge needs on the circular face, with no factor"""
    status: Array
    regime: Array

class _FaceWedge(jaxtunnel.core.model.Model):
    """The range of support pressure at the crown of a shield, by the wedge method of DAUB (2016)."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        least_unit_weight: _Scalar = None, thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar,
        surcharge: _Scalar = 0, water_table: _Scalar = None, water_unit_weight: _Scalar = 9.81,
        support_unit_weight: _Scalar = 0, earth_factor: _Scalar = 1.5, water_factor: _Scalar = 1.05,
        deviation: _Scalar = 0, strength_factor: _Scalar = 1,
        overburden: Literal['auto', 'full', 'silo'] | Any = 'auto', sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, least_unit_weight_1: _Scalar = None,
        thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None,
        disturbance_2: _Scalar = None, cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None,
        A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None,
        unit_weight_2: _Scalar = None, least_unit_weight_2: _Scalar = None, thickness_2: _Scalar = None,
        sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None, disturbance_3: _Scalar = None,
        cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None,
        sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None, unit_weight_3: _Scalar = None,
        least_unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None,
        mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, least_unit_weight_4: _Scalar = None,
        thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None,
        disturbance_5: _Scalar = None, cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None,
        A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None,
        unit_weight_5: _Scalar = None, least_unit_weight_5: _Scalar = None, thickness_5: _Scalar = None,
        sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None, disturbance_6: _Scalar = None,
        cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None,
        sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None, unit_weight_6: _Scalar = None,
        least_unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _FaceWedgeResult:
        """The range of support pressure at the crown of a shield, by the wedge method of DAUB (2016).

        It is limit equilibrium, and so no bound from either side. With E the greatest force that a wedge needs on a square
        of side D, u the pore pressure and γs the support's unit weight, before `deviation` narrows both:

            least = earth_factor·max(E, 0)/D² + water_factor·u(axis) − γs·D/2
            greatest = 0.9·(total overburden at the crown, with no surcharge)

        The least is raised until the support is water_factor·u or more at both crown and invert.

        Zizka and Thewes (2016), Recommendations for face support pressure calculations for shield tunnelling in soft
        ground, Deutscher Ausschuss für unterirdisches Bauen.

        Parameters:
            diameter (m, > 0): Diameter of the tunnel
            cover (m, > 0): Depth of the crown below the surface
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            water_table (m, finite, optional): Depth of the water table; negative for ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            support_unit_weight (kN/m3, >= 0, default 0): Unit weight of what supports the face: 0 for air, about 12 for slurry, 13 to 16 for earth paste
            earth_factor (> 0, default 1.5): Partial factor on the earth pressure
            water_factor (> 0, default 1.05): Partial factor on the water pressure
            deviation (kPa, >= 0, default 0): How far the machine's pressure may stray; 10 is usual for slurry, and 30 for earth paste
            strength_factor (> 0, default 1): Factor that divides the shear strength

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, >= 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            least_unit_weight (kN/m3, > 0, optional): Total unit weight to count on against uplift; unit_weight unless given
            thickness (m, >= 0): Thickness of the layer; the last layer has none, and 0 is absent

        Options, the default first:
            overburden ('auto', 'full', 'silo'): The load on the wedge; auto is the silo beyond 2 diameters

        Outputs:
            least_crown_pressure (kPa): Lowest support pressure to set at the crown, factors included
            greatest_crown_pressure (kPa): Highest support pressure to set at the crown, against uplift
            wedge_angle (degree): Slope of the critical slip plane, to the horizontal
            earth_force (kN): Effective force that the wedge needs on the circular face, with no factor

        A case is invalid_input unless it meets these conditions:
            below the water table, unit_weight must be at least water_unit_weight
        """
    def outline(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        least_unit_weight: _Scalar = None, thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar,
        surcharge: _Scalar = 0, water_table: _Scalar = None, water_unit_weight: _Scalar = 9.81,
        support_unit_weight: _Scalar = 0, earth_factor: _Scalar = 1.5, water_factor: _Scalar = 1.05,
        deviation: _Scalar = 0, strength_factor: _Scalar = 1,
        overburden: Literal['auto', 'full', 'silo'] | Any = 'auto', sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, least_unit_weight_1: _Scalar = None,
        thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None,
        disturbance_2: _Scalar = None, cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None,
        A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None,
        unit_weight_2: _Scalar = None, least_unit_weight_2: _Scalar = None, thickness_2: _Scalar = None,
        sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None, disturbance_3: _Scalar = None,
        cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None,
        sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None, unit_weight_3: _Scalar = None,
        least_unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None,
        mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, least_unit_weight_4: _Scalar = None,
        thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None,
        disturbance_5: _Scalar = None, cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None,
        A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None,
        unit_weight_5: _Scalar = None, least_unit_weight_5: _Scalar = None, thickness_5: _Scalar = None,
        sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None, disturbance_6: _Scalar = None,
        cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None,
        sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None, unit_weight_6: _Scalar = None,
        least_unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The wedge and its prism in long section. x is ahead of the face, and y is down from the surface."""

face_wedge: _FaceWedge

class _GroundMovementResult(_Result):
    settlement: Array
    """settlement (m): Settlement, positive downwards"""
    horizontal_displacement: Array
    """horizontal_displacement (m): Horizontal displacement; at positive offsets, positive towards the axis"""
    tilt: Array
    """tilt: Slope of the settlement along the offset"""
    horizontal_strain: Array
    """horizontal_strain: Horizontal strain, positive in compression"""
    curvature: Array
    """curvature (1/m): Second derivative of the settlement, negative in sagging"""
    status: Array

class _GroundMovement(jaxtunnel.core.model.Model):
    """Settlement, displacement, tilt, strain and curvature of the surface above a converging tunnel."""
    def __call__(
        self, *, offset: _Scalar, radius: _Scalar, half_height: _Scalar = None, depth: _Scalar, convergence: _Scalar,
        tan_beta: _Scalar, method: Literal['exact', 'simplified'] | Any = 'exact',
    ) -> _GroundMovementResult:
        """Settlement, displacement, tilt, strain and curvature of the surface above a converging tunnel.

        An area dA that is lost at (ξ, η) settles the surface by dW = (tan β/η)·exp(−π·tan²β·(x − ξ)²/η²)·dA. After
        Huang, Zhou and Yang, "Roof failure of shallow tunnel based on simplified stochastic medium theory", eqs 3 to 8.

        Parameters:
            offset (m, finite): Distance on the surface from the centre line
            radius (m, > 0): Radius of the tunnel, or half the width of an ellipse
            half_height (m, > 0, optional): Half the height of an ellipse
            depth (m, > 0): Depth of the tunnel's axis below the surface
            convergence (m, >= 0): Inward movement of the tunnel's wall
            tan_beta (> 0): Tangent of the ground's angle of influence

        Options, the default first:
            method ('exact', 'simplified'): Integrate over the lost ring, or lump it at the axis

        Outputs:
            settlement (m): Settlement, positive downwards
            horizontal_displacement (m): Horizontal displacement; at positive offsets, positive towards the axis
            tilt: Slope of the settlement along the offset
            horizontal_strain: Horizontal strain, positive in compression
            curvature (1/m): Second derivative of the settlement, negative in sagging

        A case is invalid_input unless it meets these conditions:
            depth must exceed the tunnel's half-height
            convergence must be less than the tunnel's semi-axes
        """

ground_movement: _GroundMovement

class _HeadingResult(_Result):
    safe_pressure: Array
    """safe_pressure (kPa): Total pressure at the axis at which the face stands, with no factor of safety"""
    safe_blowout_pressure: Array
    """safe_blowout_pressure (kPa, only with blowout): Pressure at the axis up to which it still stands"""
    status: Array
    regime: Array

class _Heading(jaxtunnel.core.model.Model):
    """A pressure at which the face of a lined circular tunnel is proved to stand, in any ground and in undrained clay."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        cohesion_gradient: _Scalar = 0, thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar,
        unlined_length: _Scalar = 0, surcharge: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0, support_unit_weight: _Scalar = 0, kh: _Scalar = 0,
        strength_factor: _Scalar = 1, elements: _Scalar = 1400, blowout: bool | Any = False,
        sigma_ci_1: _Scalar = None, mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None,
        cohesion_1: _Scalar = None, friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None,
        sigma_t_1: _Scalar = None, c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None,
        cohesion_gradient_1: _Scalar = None, thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None,
        mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None, cohesion_2: _Scalar = None,
        friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None, cohesion_gradient_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, cohesion_gradient_3: _Scalar = None, thickness_3: _Scalar = None,
        sigma_ci_4: _Scalar = None, mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None,
        cohesion_4: _Scalar = None, friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None,
        sigma_t_4: _Scalar = None, c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None,
        cohesion_gradient_4: _Scalar = None, thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None,
        mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None, cohesion_5: _Scalar = None,
        friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None,
        c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None, cohesion_gradient_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, cohesion_gradient_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _HeadingResult:
        """A pressure at which the face of a lined circular tunnel is proved to stand, in any ground and in undrained clay.

        Finite-element limit analysis in three dimensions, for perfectly plastic ground with associated flow. "Safe" is the
        static theorem's word, and holds no factor of safety. Real sand dilates less than its friction angle, which
        weakens it.

        safe_pressure is the least pressure that a stress field in equilibrium and within yield can carry, over the fields
        of the mesh. The true collapse pressure is no more than this, and no less than that of `face`.

        Parameters:
            diameter (m, > 0): Diameter of the tunnel
            cover (m, > 0): Depth of the crown below the surface
            unlined_length (m, >= 0, default 0): Length behind the face that only the support holds
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            water_table (m, finite, optional): Depth of the water table; negative for ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            drawdown (>= 0 and <= 1, default 0): 0 for a sealed face, and 1 for an open one that drains
            support_unit_weight (kN/m3, >= 0, default 0): Unit weight of what supports the face: 0 for air, about 12 for slurry, 13 to 16 for earth paste
            kh (>= 0, default 0): Horizontal acceleration of the ground towards the tunnel, in g
            strength_factor (> 0, default 1): Factor that divides the shear strength
            elements (>= 1, default 1400): The most tetrahedra that a mesh may have

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, >= 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, >= 0): Total unit weight of the ground
            cohesion_gradient (kPa/m, >= 0, default 0): Gain in cohesion with depth below the layer's top
            thickness (m, >= 0): Thickness of the layer; the last layer has none, and 0 is absent

        Options, the default first:
            blowout (False, True): Whether to bound the greatest pressure too

        Outputs:
            safe_pressure (kPa): Total pressure at the axis at which the face stands, with no factor of safety
            safe_blowout_pressure (kPa, only with blowout): Pressure at the axis up to which it still stands

        A case is invalid_input unless it meets these conditions:
            below the water table, unit_weight must be at least water_unit_weight
            cohesion_gradient must be 0 in a layer that has no cohesion parameter
        """
    def fields(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        cohesion_gradient: _Scalar = 0, thickness: _Scalar = None, diameter: _Scalar, cover: _Scalar,
        unlined_length: _Scalar = 0, surcharge: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0, support_unit_weight: _Scalar = 0, kh: _Scalar = 0,
        strength_factor: _Scalar = 1, elements: _Scalar = 1400, blowout: bool | Any = False,
        sigma_ci_1: _Scalar = None, mi_1: _Scalar = None, gsi_1: _Scalar = None, disturbance_1: _Scalar = None,
        cohesion_1: _Scalar = None, friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None,
        sigma_t_1: _Scalar = None, c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None,
        cohesion_gradient_1: _Scalar = None, thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None,
        mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None, cohesion_2: _Scalar = None,
        friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None, cohesion_gradient_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, cohesion_gradient_3: _Scalar = None, thickness_3: _Scalar = None,
        sigma_ci_4: _Scalar = None, mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None,
        cohesion_4: _Scalar = None, friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None,
        sigma_t_4: _Scalar = None, c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None,
        cohesion_gradient_4: _Scalar = None, thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None,
        mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None, cohesion_5: _Scalar = None,
        friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None,
        c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None, cohesion_gradient_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, cohesion_gradient_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.mechanisms.heading.sampling.Fields:
        """The mesh, the stresses that stand and the flow that they suggest, as NumPy arrays. It solves the case again."""

heading: _Heading

class _RockMassResult(_Result):
    hb_mb: Array
    """hb_mb: Hoek-Brown constant mb"""
    hb_s: Array
    """hb_s: Hoek-Brown constant s"""
    hb_a: Array
    """hb_a: Hoek-Brown exponent a"""
    A: Array
    """A: Coefficient of the fitted power law"""
    B: Array
    """B: Exponent of the fitted power law"""
    sigma_t: Array
    """sigma_t (kPa): Tensile strength that goes with the fit"""
    cohesion: Array
    """cohesion (kPa): Equivalent cohesion around a tunnel"""
    friction_angle: Array
    """friction_angle (degree): Equivalent friction angle around a tunnel"""
    status: Array

class _RockMass(jaxtunnel.core.model.Model):
    """The Hoek-Brown constants of a rock mass, its fitted power law, and its equivalent c and φ."""
    def __call__(
        self, *, sigma_ci: _Scalar, mi: _Scalar, gsi: _Scalar, disturbance: _Scalar = 0, unit_weight: _Scalar,
        cover: _Scalar,
    ) -> _RockMassResult:
        """The Hoek-Brown constants of a rock mass, its fitted power law, and its equivalent c and φ.

        mb = mi·exp((GSI − 100)/(28 − 14D)), s = exp((GSI − 100)/(9 − 3D)) and a = 1/2 + (exp(−GSI/15) − exp(−20/3))/6.
        Those, and c and φ under the stress unit_weight·cover, are from Hoek et al. (2002). A, B and σt are the
        least-squares fit in appendix A of Liang et al. (2025).

        Parameters:
            sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
            mi (> 0): Hoek-Brown constant of the intact rock
            gsi (>= 0 and <= 100): Geological Strength Index
            disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            cover (m, > 0): Depth of the crown below the surface

        Outputs:
            hb_mb: Hoek-Brown constant mb
            hb_s: Hoek-Brown constant s
            hb_a: Hoek-Brown exponent a
            A: Coefficient of the fitted power law
            B: Exponent of the fitted power law
            sigma_t (kPa): Tensile strength that goes with the fit
            cohesion (kPa): Equivalent cohesion around a tunnel
            friction_angle (degree): Equivalent friction angle around a tunnel
        """

rock_mass: _RockMass

class _RoofResult(_Result):
    collapse_pressure: Array
    """collapse_pressure (kPa): Total support pressure below which a block falls"""
    height: Array
    """height (m): Height of the critical block's top above the crown"""
    base_half_width: Array
    """base_half_width (m): Half-width of the block on the opening"""
    top_half_width: Array
    """top_half_width (m): Half-width of the block's flat top; 0 for an arch"""
    dead_load: Array
    """dead_load (kPa): Weight of the block over its plan area"""
    status: Array
    regime: Array

class _Roof(jaxtunnel.core.model.Model):
    """The support that stops every block from falling out of a given roof."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, diameter: _Scalar = None, span: _Scalar = None, rise: _Scalar = None,
        cover: _Scalar, surcharge: _Scalar = 0, ru: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, strength_factor: _Scalar = 1,
        symmetry: Literal['plane', 'axisymmetric'] | Any = 'plane', sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None,
        sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None,
        sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, thickness_4: _Scalar = None,
        sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None,
        sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _RoofResult:
        """The support that stops every block from falling out of a given roof.

        The critical block is a buried arch, a slab that peels off a stronger layer, or a plug that reaches the
        surface. It is described even where the pressure is negative, and the regime `stable`.

        Parameters:
            either circle:
                diameter (m, > 0): Diameter of a circular tunnel, or of a spherical chamber
            or any shape:
                span (m, > 0): Width of the opening, or diameter of a chamber
                rise (m, >= 0): Height of the elliptical roof: 0 is flat, half the span a circle
            cover (m, > 0): Depth of the crown below the surface
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            ru (>= 0 and < 1, default 0): Pore pressure as a share of the overburden
            water_table (m, finite, optional): Depth of the water table; negative for ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            strength_factor (> 0, default 1): Factor that divides the shear strength

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, >= 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            thickness (m, >= 0): Thickness of the layer; the last layer has none, and 0 is absent

        Options, the default first:
            symmetry ('plane', 'axisymmetric'): A long tunnel, or a round chamber

        Outputs:
            collapse_pressure (kPa): Total support pressure below which a block falls
            height (m): Height of the critical block's top above the crown
            base_half_width (m): Half-width of the block on the opening
            top_half_width (m): Half-width of the block's flat top; 0 for an arch
            dead_load (kPa): Weight of the block over its plan area

        A case is invalid_input unless it meets these conditions:
            below the water table, (1 - ru) * unit_weight must exceed water_unit_weight
        """
    def outline(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, diameter: _Scalar = None, span: _Scalar = None, rise: _Scalar = None,
        cover: _Scalar, surcharge: _Scalar = 0, ru: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, strength_factor: _Scalar = 1,
        symmetry: Literal['plane', 'axisymmetric'] | Any = 'plane', sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None,
        sigma_ci_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        cohesion_2: _Scalar = None, friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None,
        sigma_t_2: _Scalar = None, c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None,
        thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, cohesion_3: _Scalar = None, friction_angle_3: _Scalar = None,
        A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, thickness_4: _Scalar = None,
        sigma_ci_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        cohesion_5: _Scalar = None, friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None,
        sigma_t_5: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None,
        thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, cohesion_6: _Scalar = None, friction_angle_6: _Scalar = None,
        A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None, c0_6: _Scalar = None, m_6: _Scalar = None,
        unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The critical block in section, with the roof, the interfaces and the water table."""

roof: _Roof

class _RoofArchResult(_Result):
    height: Array
    """height (m): Height of the block"""
    base_half_width: Array
    """base_half_width (m): Half-width of the block at the roof"""
    weight: Array
    """weight (kN/m): Weight of the block for each metre of tunnel"""
    status: Array
    regime: Array

class _RoofArch(jaxtunnel.core.model.Model):
    """The narrowest arch that falls from a dry, flat, deep roof."""
    def __call__(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0, unit_weight: _Scalar, support: _Scalar = 0,
    ) -> _RoofArchResult:
        """The narrowest arch that falls from a dry, flat, deep roof.

        height = (1 + B)·(σt + q)/(B·γ), and half-width = (A·σci/γ)·(γ·height/σci)^B. This is the closed form of Fraldi
        and Guarracino (2009), as Liu et al. (2021) use it, with the support q added.

        With neither tensile strength nor support, any arch falls: the regime is `unstable`.

        Example:
            >>> round(float(jt.roof_arch(A=0.5, B=0.5, sigma_ci="10 MPa", sigma_t=100, unit_weight=20).height), 3)
            15.0

        Parameters:
            either rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or fitted from GSI:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            support (kPa, >= 0, default 0): Support pressure on the roof

        Outputs:
            height (m): Height of the block
            base_half_width (m): Half-width of the block at the roof
            weight (kN/m): Weight of the block for each metre of tunnel
        """
    def outline(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0, unit_weight: _Scalar, support: _Scalar = 0,
    ) -> jaxtunnel.core.outline.Outline:
        """The block in section, with y measured down from the roof."""

roof_arch: _RoofArch

class _RoofAxisymmetricResult(_Result):
    height: Array
    """height (m): Height of the block"""
    base_half_width: Array
    """base_half_width (m): Radius of the block at the roof"""
    top_half_width: Array
    """top_half_width (m): Radius of the block at the surface; 0 for an arch"""
    interface_half_width_1: Array
    """interface_half_width_1, ... (m): Radius of the block at an interface that it crosses"""
    interface_half_width_2: Array
    """interface_half_width_1, ... (m): Radius of the block at an interface that it crosses"""
    interface_half_width_3: Array
    """interface_half_width_1, ... (m): Radius of the block at an interface that it crosses"""
    interface_half_width_4: Array
    """interface_half_width_1, ... (m): Radius of the block at an interface that it crosses"""
    interface_half_width_5: Array
    """interface_half_width_1, ... (m): Radius of the block at an interface that it crosses"""
    weight: Array
    """weight (kN): Weight of the block"""
    status: Array
    regime: Array

class _RoofAxisymmetric(jaxtunnel.core.model.Model):
    """The smallest round block that falls from a flat roof in layered soil: an arch, or a plug."""
    def __call__(
        self, *, c0: _Scalar = None, m: _Scalar = None, sigma_t: _Scalar = None, unit_weight: _Scalar = None,
        ru: _Scalar = 0, thickness: _Scalar = None, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        pore_work: Literal['published', 'physical'] | Any = 'published', c0_1: _Scalar = None, m_1: _Scalar = None,
        sigma_t_1: _Scalar = None, unit_weight_1: _Scalar = None, ru_1: _Scalar = None, thickness_1: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, sigma_t_2: _Scalar = None, unit_weight_2: _Scalar = None,
        ru_2: _Scalar = None, thickness_2: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        sigma_t_3: _Scalar = None, unit_weight_3: _Scalar = None, ru_3: _Scalar = None, thickness_3: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, sigma_t_4: _Scalar = None, unit_weight_4: _Scalar = None,
        ru_4: _Scalar = None, thickness_4: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None,
        sigma_t_5: _Scalar = None, unit_weight_5: _Scalar = None, ru_5: _Scalar = None, thickness_5: _Scalar = None,
        c0_6: _Scalar = None, m_6: _Scalar = None, sigma_t_6: _Scalar = None, unit_weight_6: _Scalar = None,
        ru_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _RoofAxisymmetricResult:
        """The smallest round block that falls from a flat roof in layered soil: an arch, or a plug.

        In each layer its side is y = δ·x^m + constant, with δ = σt·((1 + ru)·γ/2)^(m−1)/c0^m as published. After Wang,
        Liu, Liu, Zhang, Yang and Liu (2019), Mathematical Problems in Engineering, 8164702.

        Parameters:
            cover (m, > 0): Depth of the crown below the surface
            support (kPa, >= 0, default 0): Support pressure on the roof
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            c0 (kPa, > 0): Shear strength at zero normal stress
            m (>= 1): Curvature of the envelope; 1 is a straight line
            sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            ru (>= 0 and < 1, default 0): Pore pressure as a share of the overburden
            thickness (m, > 0): Thickness of the layer; the last layer has none

        Options, the default first:
            pore_work ('published', 'physical'): The sign of the pore pressure's work

        Outputs:
            height (m): Height of the block
            base_half_width (m): Radius of the block at the roof
            top_half_width (m): Radius of the block at the surface; 0 for an arch
            interface_half_width_1, ... (m): Radius of the block at an interface that it crosses
            weight (kN): Weight of the block

        A case is invalid_input unless it meets these conditions:
            the layers' thicknesses must add up to less than the cover
        """
    def outline(
        self, *, c0: _Scalar = None, m: _Scalar = None, sigma_t: _Scalar = None, unit_weight: _Scalar = None,
        ru: _Scalar = 0, thickness: _Scalar = None, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        pore_work: Literal['published', 'physical'] | Any = 'published', c0_1: _Scalar = None, m_1: _Scalar = None,
        sigma_t_1: _Scalar = None, unit_weight_1: _Scalar = None, ru_1: _Scalar = None, thickness_1: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, sigma_t_2: _Scalar = None, unit_weight_2: _Scalar = None,
        ru_2: _Scalar = None, thickness_2: _Scalar = None, c0_3: _Scalar = None, m_3: _Scalar = None,
        sigma_t_3: _Scalar = None, unit_weight_3: _Scalar = None, ru_3: _Scalar = None, thickness_3: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, sigma_t_4: _Scalar = None, unit_weight_4: _Scalar = None,
        ru_4: _Scalar = None, thickness_4: _Scalar = None, c0_5: _Scalar = None, m_5: _Scalar = None,
        sigma_t_5: _Scalar = None, unit_weight_5: _Scalar = None, ru_5: _Scalar = None, thickness_5: _Scalar = None,
        c0_6: _Scalar = None, m_6: _Scalar = None, sigma_t_6: _Scalar = None, unit_weight_6: _Scalar = None,
        ru_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The block in section, with the interfaces. Turned about x = 0, it is the block's surface."""

roof_axisymmetric: _RoofAxisymmetric

class _RoofSeepageResult(_Result):
    collapse_pressure: Array
    """collapse_pressure (kPa): Support pressure below which a block falls"""
    height: Array
    """height (m): Height of the falling ground above the crown"""
    base_half_width: Array
    """base_half_width (m): Half-width of the block on the tunnel"""
    top_half_width: Array
    """top_half_width (m): Half-width of the block's flat top; 0 for an arch"""
    weight: Array
    """weight (kN/m): Weight of the falling ground for each metre of tunnel"""
    status: Array
    regime: Array

class _RoofSeepage(jaxtunnel.core.model.Model):
    """The smallest block that falls from a circular tunnel in steady seepage, and the support that stops all."""
    def __call__(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0, unit_weight: _Scalar = None,
        thickness: _Scalar = None, radius: _Scalar, depth: _Scalar, tunnel_head: _Scalar, surface_head: _Scalar = 0,
        water_unit_weight: _Scalar = 9.81, support: _Scalar = 0, tunnel_water: bool | Any = False, A_1: _Scalar = None,
        B_1: _Scalar = None, sigma_ci_1: _Scalar = None, sigma_t_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, unit_weight_1: _Scalar = None,
        thickness_1: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_ci_2: _Scalar = None,
        sigma_t_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        unit_weight_2: _Scalar = None, thickness_2: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None,
        sigma_ci_3: _Scalar = None, sigma_t_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, A_4: _Scalar = None,
        B_4: _Scalar = None, sigma_ci_4: _Scalar = None, sigma_t_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, unit_weight_4: _Scalar = None,
        thickness_4: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_ci_5: _Scalar = None,
        sigma_t_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        unit_weight_5: _Scalar = None, thickness_5: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None,
        sigma_ci_6: _Scalar = None, sigma_t_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _RoofSeepageResult:
        """The smallest block that falls from a circular tunnel in steady seepage, and the support that stops all.

        In layered ground the fall works upwards, and `collapse_pressure` concerns the lowest layer alone.

        Parameters:
            radius (m, > 0): Radius of the tunnel
            depth (m, > 0): Depth of the tunnel's axis below the surface
            tunnel_head (m, finite): Total head on the tunnel's wall, from the ground surface
            surface_head (m, finite, default 0): Total head at the ground surface; positive under ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            support (kPa, >= 0, default 0): Support pressure on the roof

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or fitted from GSI:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            thickness (m, > 0): Thickness of the layer; the last layer has none

        Options, the default first:
            tunnel_water (False, True): Whether the water on the tunnel's wall holds the block up

        Outputs:
            collapse_pressure (kPa): Support pressure below which a block falls
            height (m): Height of the falling ground above the crown
            base_half_width (m): Half-width of the block on the tunnel
            top_half_width (m): Half-width of the block's flat top; 0 for an arch
            weight (kN/m): Weight of the falling ground for each metre of tunnel

        A case is invalid_input unless it meets these conditions:
            depth must exceed radius plus the layers' thicknesses
            unit_weight must exceed the pore pressure's gradient above the crown
        """
    def outline(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0, unit_weight: _Scalar = None,
        thickness: _Scalar = None, radius: _Scalar, depth: _Scalar, tunnel_head: _Scalar, surface_head: _Scalar = 0,
        water_unit_weight: _Scalar = 9.81, support: _Scalar = 0, tunnel_water: bool | Any = False, A_1: _Scalar = None,
        B_1: _Scalar = None, sigma_ci_1: _Scalar = None, sigma_t_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, unit_weight_1: _Scalar = None,
        thickness_1: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_ci_2: _Scalar = None,
        sigma_t_2: _Scalar = None, mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None,
        unit_weight_2: _Scalar = None, thickness_2: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None,
        sigma_ci_3: _Scalar = None, sigma_t_3: _Scalar = None, mi_3: _Scalar = None, gsi_3: _Scalar = None,
        disturbance_3: _Scalar = None, unit_weight_3: _Scalar = None, thickness_3: _Scalar = None, A_4: _Scalar = None,
        B_4: _Scalar = None, sigma_ci_4: _Scalar = None, sigma_t_4: _Scalar = None, mi_4: _Scalar = None,
        gsi_4: _Scalar = None, disturbance_4: _Scalar = None, unit_weight_4: _Scalar = None,
        thickness_4: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_ci_5: _Scalar = None,
        sigma_t_5: _Scalar = None, mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None,
        unit_weight_5: _Scalar = None, thickness_5: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None,
        sigma_ci_6: _Scalar = None, sigma_t_6: _Scalar = None, mi_6: _Scalar = None, gsi_6: _Scalar = None,
        disturbance_6: _Scalar = None, unit_weight_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The falling ground in section, with the tunnel and the interfaces."""

roof_seepage: _RoofSeepage

class _RoofSeismicResult(_Result):
    base_width: Array
    """base_width (m): Width of roof at which a block falls"""
    top_width: Array
    """top_width (m): Width of the block at the surface; 0 for an arch"""
    leading_width: Array
    """leading_width (m): Part of the base on the side that a positive horizontal acceleration pushes to"""
    trailing_width: Array
    """trailing_width (m): Part of the base on the other side"""
    resultant_angle: Array
    """resultant_angle (degree): Angle of the resultant acceleration from the vertical"""
    worst_time: Array
    """worst_time (s): The instant of these results: the worst of the first period, unless given"""
    status: Array
    regime: Array

class _RoofSeismic(jaxtunnel.core.model.Model):
    """The width of flat roof at which a block falls in an earthquake. The tunnel must be narrower."""
    def __call__(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None,
        disturbance: _Scalar = 0, unit_weight: _Scalar, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        kh: _Scalar, kv: _Scalar, amplification: _Scalar, frequency: _Scalar, stratum_thickness: _Scalar, vp: _Scalar,
        poisson: _Scalar, time: _Scalar = None, method: Literal['published', 'optimal', 'wedge'] | Any = 'published',
    ) -> _RoofSeismicResult:
        """The width of flat roof at which a block falls in an earthquake. The tunnel must be narrower.

        The block leans at ψ from the vertical. Along each side σ + σt ∓ τ·tan ψ grows as the body force does, and the work
        equation gives the width. After Liang, Cui, Li, Shan, Yang and Donà (2025), "Pseudo-dynamic analysis of asymmetric
        collapse mechanism in shallow tunnels".

        Parameters:
            either rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
                cohesion (kPa, >= 0, optional): Effective cohesion, for the wedge
                friction_angle (degree, > 0 and < 90, optional): Effective friction angle, for the wedge
            or fitted from GSI:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
                cohesion (kPa, >= 0, optional): Effective cohesion, for the wedge
                friction_angle (degree, > 0 and < 90, optional): Effective friction angle, for the wedge
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, > 0 and < 90): Effective friction angle
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            cover (m, > 0): Depth of the crown below the surface
            support (kPa, >= 0, default 0): Support pressure on the roof
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            kh (>= 0): Horizontal acceleration at the stratum's base, in g
            kv (>= 0): Vertical acceleration at the stratum's base, in g
            amplification (> 0): Ratio of the accelerations at the surface to those at the base
            frequency (Hz, > 0): Frequency of the shaking
            stratum_thickness (m, >= 0): Thickness of the stratum that the waves cross
            vp (m/s, > 0): Speed of the longitudinal wave
            poisson (>= 0 and < 0.5): Poisson's ratio
            time (s, finite, optional): The instant; by default the worst of a period

        Options, the default first:
            method ('published', 'optimal', 'wedge'): The paper's curves, the optimal ones, or straight sides

        Outputs:
            base_width (m): Width of roof at which a block falls
            top_width (m): Width of the block at the surface; 0 for an arch
            leading_width (m): Part of the base on the side that a positive horizontal acceleration pushes to
            trailing_width (m): Part of the base on the other side
            resultant_angle (degree): Angle of the resultant acceleration from the vertical
            worst_time (s): The instant of these results: the worst of the first period, unless given

        A case is invalid_input unless it meets these conditions:
            amplification * kv must be less than 1
        """
    def outline(
        self, *, A: _Scalar = None, B: _Scalar = None, sigma_ci: _Scalar = None, sigma_t: _Scalar = None,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None,
        disturbance: _Scalar = 0, unit_weight: _Scalar, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        kh: _Scalar, kv: _Scalar, amplification: _Scalar, frequency: _Scalar, stratum_thickness: _Scalar, vp: _Scalar,
        poisson: _Scalar, time: _Scalar = None, method: Literal['published', 'optimal', 'wedge'] | Any = 'published',
    ) -> jaxtunnel.core.outline.Outline:
        """The block in section, with the leading side on the right."""

roof_seismic: _RoofSeismic

class _RoofSettlementResult(_Result):
    base_half_width: Array
    """base_half_width (m): Half-width of the block on the tunnel"""
    top_half_width: Array
    """top_half_width (m): Half-width of the block at the surface"""
    interface_half_width_1: Array
    """interface_half_width_1, ... (m): Half-width of the block at the interface"""
    weight: Array
    """weight (kN/m): Weight of the block for each metre of tunnel"""
    critical_cover: Array
    """critical_cover (m): Least cover at which the block closes at the surface; NaN if there is none"""
    status: Array
    regime: Array

class _RoofSettlement(jaxtunnel.core.model.Model):
    """The block that falls from a shallow circular tunnel to a settled surface, in one soil or two."""
    def __call__(
        self, *, c0: _Scalar = None, m: _Scalar = None, sigma_t: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, radius: _Scalar, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        convergence: _Scalar, tan_beta: _Scalar, support_work: Literal['arc', 'projected'] | Any = 'arc',
        interface: Literal['slope', 'normal_stress'] | Any = 'slope', c0_1: _Scalar = None, m_1: _Scalar = None,
        sigma_t_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None, c0_2: _Scalar = None,
        m_2: _Scalar = None, sigma_t_2: _Scalar = None, unit_weight_2: _Scalar = None, thickness_2: _Scalar = None,
    ) -> _RoofSettlementResult:
        """The block that falls from a shallow circular tunnel to a settled surface, in one soil or two.

        Its side is y = k·(x − L₁)^m + W(L₁), with k = σt·γ^(m−1)/c0^m, from the top's half-width L₁ in the trough W. After
        Huang, Zhou and Yang, "Roof failure of shallow tunnel based on simplified stochastic medium theory".

        A `deep` block closes below the surface, and this mechanism does not describe its size.

        Parameters:
            radius (m, > 0): Radius of the tunnel
            cover (m, > 0): Depth of the crown below the surface
            support (kPa, >= 0, default 0): Support pressure on the roof
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            convergence (m, >= 0): Inward movement of the tunnel's wall
            tan_beta (> 0): Tangent of the ground's angle of influence

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            c0 (kPa, > 0): Shear strength at zero normal stress
            m (>= 1): Curvature of the envelope; 1 is a straight line
            sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, > 0): Total unit weight of the ground
            thickness (m, > 0): Thickness of the layer; the last layer has none

        Options, the default first:
            support_work ('arc', 'projected'): The length over which the support works
            interface ('slope', 'normal_stress'): What is continuous where the side crosses the interface

        Outputs:
            base_half_width (m): Half-width of the block on the tunnel
            top_half_width (m): Half-width of the block at the surface
            interface_half_width_1, ... (m): Half-width of the block at the interface
            weight (kN/m): Weight of the block for each metre of tunnel
            critical_cover (m): Least cover at which the block closes at the surface; NaN if there is none

        A case is invalid_input unless it meets these conditions:
            the layers' thicknesses must add up to less than the cover
            the trough must lie within the top layer, and convergence be less than radius
            with interface = "slope", the lower layer needs m above 1
        """
    def outline(
        self, *, c0: _Scalar = None, m: _Scalar = None, sigma_t: _Scalar = None, unit_weight: _Scalar = None,
        thickness: _Scalar = None, radius: _Scalar, cover: _Scalar, support: _Scalar = 0, surcharge: _Scalar = 0,
        convergence: _Scalar, tan_beta: _Scalar, support_work: Literal['arc', 'projected'] | Any = 'arc',
        interface: Literal['slope', 'normal_stress'] | Any = 'slope', c0_1: _Scalar = None, m_1: _Scalar = None,
        sigma_t_1: _Scalar = None, unit_weight_1: _Scalar = None, thickness_1: _Scalar = None, c0_2: _Scalar = None,
        m_2: _Scalar = None, sigma_t_2: _Scalar = None, unit_weight_2: _Scalar = None, thickness_2: _Scalar = None,
    ) -> jaxtunnel.core.outline.Outline:
        """The block in section, under its trough."""

roof_settlement: _RoofSettlement

class _SectionResult(_Result):
    collapse_pressure: Array
    """collapse_pressure (kPa): Total support pressure below which the ground falls in"""
    safe_pressure: Array
    """safe_pressure (kPa): Total support pressure at which it stands, with no factor of safety"""
    gap: Array
    """gap: Their difference, as a share of collapse_pressure or of 0.1 * unit_weight * span"""
    blowout_pressure: Array
    """blowout_pressure (kPa, only with blowout): Support pressure above which the ground is pushed out"""
    safe_blowout_pressure: Array
    """safe_blowout_pressure (kPa, only with blowout): Support pressure up to which it still stands"""
    status: Array
    regime: Array

class _Section(jaxtunnel.core.model.Model):
    """The support that a whole tunnel section needs, bracketed from both sides."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        cohesion_gradient: _Scalar = 0, tension_cutoff: _Scalar = None, thickness: _Scalar = None,
        diameter: _Scalar = None, span: _Scalar = None, rise: _Scalar = None, wall_height: _Scalar = 0,
        invert_depth: _Scalar = 0, cover: _Scalar, surcharge: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0, strength_factor: _Scalar = 1,
        target_gap: _Scalar = 0.02, blowout: bool | Any = False, sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, cohesion_gradient_1: _Scalar = None,
        tension_cutoff_1: _Scalar = None, thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None,
        mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None, cohesion_2: _Scalar = None,
        friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None, cohesion_gradient_2: _Scalar = None,
        tension_cutoff_2: _Scalar = None, thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None,
        mi_3: _Scalar = None, gsi_3: _Scalar = None, disturbance_3: _Scalar = None, cohesion_3: _Scalar = None,
        friction_angle_3: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None,
        c0_3: _Scalar = None, m_3: _Scalar = None, unit_weight_3: _Scalar = None, cohesion_gradient_3: _Scalar = None,
        tension_cutoff_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None,
        mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, cohesion_gradient_4: _Scalar = None,
        tension_cutoff_4: _Scalar = None, thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None,
        mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None, cohesion_5: _Scalar = None,
        friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None,
        c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None, cohesion_gradient_5: _Scalar = None,
        tension_cutoff_5: _Scalar = None, thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None,
        mi_6: _Scalar = None, gsi_6: _Scalar = None, disturbance_6: _Scalar = None, cohesion_6: _Scalar = None,
        friction_angle_6: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None,
        c0_6: _Scalar = None, m_6: _Scalar = None, unit_weight_6: _Scalar = None, cohesion_gradient_6: _Scalar = None,
        tension_cutoff_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> _SectionResult:
        """The support that a whole tunnel section needs, bracketed from both sides.

        Finite-element limit analysis in plane strain, for perfectly plastic ground with associated flow. "Safe" is the
        static theorem's word, and holds no factor of safety. Real sand dilates less than its friction angle, which
        weakens it.

        safe_pressure is the least support that a stress field in equilibrium and within yield can carry. collapse_pressure
        is the most by which the work of the loads exceeds the dissipation, over flows that bring a unit of area into the
        opening. The true value lies between them, by the static and the kinematic theorem.

        Parameters:
            either circle:
                diameter (m, > 0): Diameter of a circular tunnel
            or any shape:
                span (m, > 0): Width of the opening
                rise (m, >= 0): Height of the elliptical roof; 0 is flat
                wall_height (m, >= 0, default 0): Height of the straight walls
                invert_depth (m, >= 0, default 0): Depth of the elliptical invert; 0 is flat
            cover (m, > 0): Depth of the crown below the surface
            surcharge (kPa, >= 0, default 0): Pressure on the ground surface
            water_table (m, finite, optional): Depth of the water table; negative for ponded water
            water_unit_weight (kN/m3, >= 0, default 9.81): Unit weight of water
            drawdown (>= 0 and <= 1, default 0): 0 for a sealed opening, and 1 for a drain
            strength_factor (> 0, default 1): Factor that divides the shear strength
            target_gap (> 0 and <= 1, default 0.02): Gap between the bounds at which to stop

        Parameters of each layer, as name_1 from the surface down, or with no number for all:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, >= 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            unit_weight (kN/m3, >= 0): Total unit weight of the ground
            cohesion_gradient (kPa/m, >= 0, default 0): Gain in cohesion with depth below the layer's top
            tension_cutoff (kPa, >= 0, optional): Most effective tension that the ground bears
            thickness (m, >= 0): Thickness of the layer; the last layer has none, and 0 is absent

        Options, the default first:
            blowout (False, True): Whether to bracket the greatest support too

        Outputs:
            collapse_pressure (kPa): Total support pressure below which the ground falls in
            safe_pressure (kPa): Total support pressure at which it stands, with no factor of safety
            gap: Their difference, as a share of collapse_pressure or of 0.1 * unit_weight * span
            blowout_pressure (kPa, only with blowout): Support pressure above which the ground is pushed out
            safe_blowout_pressure (kPa, only with blowout): Support pressure up to which it still stands

        A case is invalid_input unless it meets these conditions:
            the opening needs some height: a rise, a wall_height or an invert_depth
            below the water table, unit_weight must be at least water_unit_weight
            cohesion_gradient must be 0 in a layer that has no cohesion parameter
        """
    def fields(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, unit_weight: _Scalar = None,
        cohesion_gradient: _Scalar = 0, tension_cutoff: _Scalar = None, thickness: _Scalar = None,
        diameter: _Scalar = None, span: _Scalar = None, rise: _Scalar = None, wall_height: _Scalar = 0,
        invert_depth: _Scalar = 0, cover: _Scalar, surcharge: _Scalar = 0, water_table: _Scalar = None,
        water_unit_weight: _Scalar = 9.81, drawdown: _Scalar = 0, strength_factor: _Scalar = 1,
        target_gap: _Scalar = 0.02, blowout: bool | Any = False, sigma_ci_1: _Scalar = None, mi_1: _Scalar = None,
        gsi_1: _Scalar = None, disturbance_1: _Scalar = None, cohesion_1: _Scalar = None,
        friction_angle_1: _Scalar = None, A_1: _Scalar = None, B_1: _Scalar = None, sigma_t_1: _Scalar = None,
        c0_1: _Scalar = None, m_1: _Scalar = None, unit_weight_1: _Scalar = None, cohesion_gradient_1: _Scalar = None,
        tension_cutoff_1: _Scalar = None, thickness_1: _Scalar = None, sigma_ci_2: _Scalar = None,
        mi_2: _Scalar = None, gsi_2: _Scalar = None, disturbance_2: _Scalar = None, cohesion_2: _Scalar = None,
        friction_angle_2: _Scalar = None, A_2: _Scalar = None, B_2: _Scalar = None, sigma_t_2: _Scalar = None,
        c0_2: _Scalar = None, m_2: _Scalar = None, unit_weight_2: _Scalar = None, cohesion_gradient_2: _Scalar = None,
        tension_cutoff_2: _Scalar = None, thickness_2: _Scalar = None, sigma_ci_3: _Scalar = None,
        mi_3: _Scalar = None, gsi_3: _Scalar = None, disturbance_3: _Scalar = None, cohesion_3: _Scalar = None,
        friction_angle_3: _Scalar = None, A_3: _Scalar = None, B_3: _Scalar = None, sigma_t_3: _Scalar = None,
        c0_3: _Scalar = None, m_3: _Scalar = None, unit_weight_3: _Scalar = None, cohesion_gradient_3: _Scalar = None,
        tension_cutoff_3: _Scalar = None, thickness_3: _Scalar = None, sigma_ci_4: _Scalar = None,
        mi_4: _Scalar = None, gsi_4: _Scalar = None, disturbance_4: _Scalar = None, cohesion_4: _Scalar = None,
        friction_angle_4: _Scalar = None, A_4: _Scalar = None, B_4: _Scalar = None, sigma_t_4: _Scalar = None,
        c0_4: _Scalar = None, m_4: _Scalar = None, unit_weight_4: _Scalar = None, cohesion_gradient_4: _Scalar = None,
        tension_cutoff_4: _Scalar = None, thickness_4: _Scalar = None, sigma_ci_5: _Scalar = None,
        mi_5: _Scalar = None, gsi_5: _Scalar = None, disturbance_5: _Scalar = None, cohesion_5: _Scalar = None,
        friction_angle_5: _Scalar = None, A_5: _Scalar = None, B_5: _Scalar = None, sigma_t_5: _Scalar = None,
        c0_5: _Scalar = None, m_5: _Scalar = None, unit_weight_5: _Scalar = None, cohesion_gradient_5: _Scalar = None,
        tension_cutoff_5: _Scalar = None, thickness_5: _Scalar = None, sigma_ci_6: _Scalar = None,
        mi_6: _Scalar = None, gsi_6: _Scalar = None, disturbance_6: _Scalar = None, cohesion_6: _Scalar = None,
        friction_angle_6: _Scalar = None, A_6: _Scalar = None, B_6: _Scalar = None, sigma_t_6: _Scalar = None,
        c0_6: _Scalar = None, m_6: _Scalar = None, unit_weight_6: _Scalar = None, cohesion_gradient_6: _Scalar = None,
        tension_cutoff_6: _Scalar = None, thickness_6: _Scalar = None,
    ) -> jaxtunnel.mechanisms.section.sampling.Fields:
        """The mesh, the stresses that stand and the flow that fails, as NumPy arrays. It solves the case again."""

section: _Section

class _StrengthEnvelopeResult(_Result):
    shear_strength: Array
    """shear_strength (kPa): Shear strength at that stress"""
    tangent_cohesion: Array
    """tangent_cohesion (kPa): Intercept of the tangent there"""
    tangent_friction_angle: Array
    """tangent_friction_angle (degree): Slope of the tangent there"""
    status: Array

class _StrengthEnvelope(jaxtunnel.core.model.Model):
    """The shear strength at a normal stress, and the cohesion and friction angle of the tangent there."""
    def __call__(
        self, *, sigma_ci: _Scalar = None, mi: _Scalar = None, gsi: _Scalar = None, disturbance: _Scalar = 0,
        cohesion: _Scalar = None, friction_angle: _Scalar = None, A: _Scalar = None, B: _Scalar = None,
        sigma_t: _Scalar = None, c0: _Scalar = None, m: _Scalar = None, normal_stress: _Scalar,
        strength_factor: _Scalar = 1,
    ) -> _StrengthEnvelopeResult:
        """The shear strength at a normal stress, and the cohesion and friction angle of the tangent there.

        tan φ = dτ/dσ and c = τ − σ·tan φ, as in Fig. 5 of Senent et al. (2013). `strength_factor` divides τ.

        Parameters:
            either Hoek-Brown:
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                mi (> 0): Hoek-Brown constant of the intact rock
                gsi (>= 0 and <= 100): Geological Strength Index
                disturbance (>= 0 and <= 1, default 0): Hoek-Brown disturbance factor D
            or Mohr-Coulomb:
                cohesion (kPa, >= 0): Effective cohesion
                friction_angle (degree, > 0 and < 90): Effective friction angle
            or rock power law:
                A (> 0): Coefficient of the power-law envelope
                B (> 0 and <= 1): Exponent of the power-law envelope
                sigma_ci (kPa, > 0): Uniaxial compressive strength of the intact rock
                sigma_t (kPa, >= 0): Tensile strength of the ground, as a magnitude
            or soil power law:
                c0 (kPa, > 0): Shear strength at zero normal stress
                m (>= 1): Curvature of the envelope; 1 is a straight line
                sigma_t (kPa, > 0): Tensile strength of the ground, as a magnitude
            normal_stress (kPa, finite): Effective normal stress
            strength_factor (> 0, default 1): Factor that divides the shear strength

        Outputs:
            shear_strength (kPa): Shear strength at that stress
            tangent_cohesion (kPa): Intercept of the tangent there
            tangent_friction_angle (degree): Slope of the tangent there

        A case is invalid_input unless it meets these conditions:
            normal_stress must exceed minus the tensile strength
        """

strength_envelope: _StrengthEnvelope
