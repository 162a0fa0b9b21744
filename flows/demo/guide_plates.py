"""Bronze guide plates of a press: simulated thickness readings, and three materials to choose from.

Every figure is illustrative: of a plausible size, and taken from no plant or catalogue.
"""

from datetime import date, timedelta

import numpy as np

from flows.demo.example import Example

_COHORT = "simulated guide plates"
_NEW_MM, _LIMIT_MM, _MM_A_DAY, _DAYS_APART = 6.0, 0.5, 0.05, 7

_MATERIALS = """\
material,modulus_mpa,poisson,yield_mpa,hb_mpa,hv_mpa,density_kg_m3,heat_capacity_j_kgk,\
conductivity_w_mk,melt_enthalpy_mj_m3,shear_strength_mpa,piezo_coefficient,hysteresis_loss
illustrative steel,210000,0.3,,,,,,41,,,,
illustrative bronze,110000,0.34,300,1100,1200,7500,420,58,5500,15,0.08,0.1
illustrative brass,100000,0.35,200,900,950,8400,380,105,4600,18,0.09,0.1
illustrative cast iron,120000,0.26,250,1900,2000,7200,500,50,9000,12,0.1,0.05
"""

_DUTY = "5.9,6.1,0.5,0.2,0.5,100,illustrative steel,5000,0.1,50,200,2000,1.6,0.8,0.1,20,20"
_PAIRS = f"""\
pair,material,cohort,size_min_mm,size_max_mm,limit_mm,rate_cv,hours_per_day,required_days,\
counterface,force_n,speed_m_s,width_mm,length_mm,stroke_mm,ra_um,counterface_ra_um,\
roughness_complex,ambient_c,heat_transfer_w_m2k
illustrative guide plate,illustrative bronze,{_COHORT},{_DUTY}
illustrative guide plate,illustrative brass,,{_DUTY}
illustrative guide plate,illustrative cast iron,,{_DUTY}
"""

# Weekly readings of each plate. Plate 11 is read on through a replacement; plate 12 is nearly new.
_WEEKS = (13, 12, 11, 10, 9, 8, 7, 6, 6, 5, 17, 1)
_REPLACED, _REPLACED_IN_WEEK = 11, 12


def example(today: date) -> Example:
    return Example(
        {
            "wear/simulated_guide_plates.csv": _readings(today),
            "materials/illustrative_materials.csv": _MATERIALS,
            "friction_pairs/illustrative_guide_plate.csv": _PAIRS,
        }
    )


def _readings(today: date) -> str:
    random = np.random.default_rng(5)
    lines = ["cohort,unit,asset,position,point,at,value,limit"]
    for plate, weeks in enumerate(_WEEKS, start=1):
        place = f"simulated press {(plate + 3) // 4},guide {(plate - 1) % 4 + 1}"
        a_week = _MM_A_DAY * _DAYS_APART * random.lognormal(0, 0.12)
        worn = 0.0
        for week in range(weeks):
            is_new = week == 0 or (plate, week) == (_REPLACED, _REPLACED_IN_WEEK)
            worn = 0.0 if is_new else worn + random.gamma(25, a_week / 25)
            day = today - timedelta(days=2 + _DAYS_APART * (weeks - 1 - week))
            for point, share in (("middle", 1.0), ("end", 0.7)):
                value = _NEW_MM - share * worn + random.normal(0, 0.03)
                lines.append(
                    f"{_COHORT},plate {plate:02},{place},{point},{day},{value:.2f},{_LIMIT_MM}"
                )
    return "\n".join(lines) + "\n"
