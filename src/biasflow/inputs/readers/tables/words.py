"""What headers, months and totals are called, in English, Persian and a few other languages."""

import re

from biasflow.inputs.readers.tables.spelling import key, keys, plain, tokens
from biasflow.series import dates, jalali

ROLES = {
    "date": keys(
        "date dates data datetime timestamp valid_time valid_date obs_date yyyymmdd datum fecha "
        "tarikh jalali jalali_date shamsi shamsi_date persian_date gregorian_date year_month "
        "تاریخ التاریخ تاریخ_شمسی تاریخ_میلادی تاریخ_دیدبانی"
    ),
    "year": keys("year years yr yyyy yy y sal jahr annee ano سال سنة السنة"),
    "water_year": keys("water_year wy hydrological_year سال_آبی سال_زراعی"),
    "month": keys("month months mon mo mm m mah monat mois mes ماه شهر الشهر"),
    "day": keys("day days dy dd d rooz ruz tag jour dia روز ایام یوم الیوم"),
    "day_of_year": keys("doy day_of_year yday jday julian_day"),
    "time": keys("time hour hr hh زمان ساعت"),
    "minute": keys("minute دقیقه"),
    "id": keys(
        "id code station_id station_code station_no station_number st_id stn_id stid staid "
        "site_id site_no gauge_id wmo wmo_id wmo_code کد شناسه کد_ایستگاه شناسه_ایستگاه "
        "شماره_ایستگاه رمز_المحطة"
    ),
    "station": keys(
        "station stations stn site gauge gage place location estacion ایستگاه محطة المحطة"
    ),
    "name": keys(
        "name station_name st_name stn_name site_name gauge_name نام اسم نام_ایستگاه اسم_المحطة"
    ),
    "lon": keys("lon long lng longitude st_lon station_lon طول طول_جغرافیایی خط_الطول"),
    "lat": keys("lat latitude st_lat station_lat عرض عرض_جغرافیایی خط_العرض"),
    "elevation": keys(
        "elevation elev alt altitude height station_elevation st_ele elevation_m ارتفاع الارتفاع "
        "ارتفاع_ایستگاه ارتفاع_از_سطح_دریا"
    ),
    "member": keys("member ensemble ensemble_member realization ens عضو"),
    "element": keys("variable element parameter متغیر پارامتر"),
    "aside": keys(
        "no row index unnamed_0 flag flags quality qc note notes comment comments remarks unit "
        "units source region region_id region_name province um ffm sshn rh humidity wind "
        "pressure evaporation discharge ردیف استان توضیحات ملاحظات واحد رطوبت تبخیر دبی"
    ),
}
ROLE_OF = {word: role for role, words in ROLES.items() for word in words}
STATION_ROLES = ("id", "station", "name")

TEMPERATURE = keys("t temp temperature air_temperature دما دمای درجه_حرارت")
VARIABLES = {
    "pr": keys(
        "pr p pcp ppt prec precip prcp precipitation rain rainfall rr rrr rrr24 tp prectotcorr "
        "niederschlag pluie بارش باران بارندگی ارتفاع_بارش "
        "میزان_بارش مقدار_بارش مقدار_بارندگی مطر الأمطار"
    ),
    "tas": keys("tas tm tm_m tmean tavg tave tg t2m"),
    "tasmax": keys("tasmax tmax tmax_m tx t2m_max"),
    "tasmin": keys("tasmin tmin tmin_m tn t2m_min"),
}
# Words that say which temperature, as in "max temp".
WHICH_TEMPERATURE = {
    "tas": keys("mean average avg میانگین متوسط"),
    "tasmax": keys("max maximum بیشینه حداکثر"),
    "tasmin": keys("min minimum کمینه حداقل"),
}
ANY_VALUE = keys("value values val obs observed observation observations amount مقدار القیمة")
TOTALS = keys(
    "total totals subtotal sum mean average avg max maximum min minimum annual yearly count std "
    "summe gesamt جمع مجموع المجموع میانگین متوسط حداکثر حداقل بیشینه کمینه سالانه سالیانه تعداد"
)
# Words that stand beside a station's name in the name of a file, sheet or column.
FILLERS = keys(
    "daily monthly data station stn st gauge synoptic obs observed of at for in the "
    "water year mm c degc x آمار روزانه ماهانه ایستگاه سینوپتیک سال آبی جدول میلیمتر"
)
UNITS = re.compile(
    r"(?:\s*[(\[]\s*|[ _])(mm(?:/day|/d|/month)?|cm|inch(?:es)?|in|(?:°|deg ?)?[cf]|k)\s*[)\]]?$",
    re.IGNORECASE,
)

OTHER_MONTH_NAMES = (
    "ژانویه ینایر", "فوریه فبرایر", "مارس", "آوریل أبریل", "مه می مایو", "ژوئن یونیو",
    "ژوئیه جولای یولیو", "اوت آگوست أغسطس", "sept سپتامبر سبتمبر", "اکتبر أکتوبر",
    "نوامبر نوفمبر", "دسامبر دیسمبر",
)  # fmt: skip
OTHER_JALALI_NAMES = (
    "فروردین", "اردیبهشت", "خرداد", "تیر", "مرداد امرداد amordad", "شهریور",
    "مهر", "آبان", "آذر", "دی dei", "بهمن", "اسفند",
)  # fmt: skip
# Each name of a month: its number, and whether it is Jalali.
MONTHS = {
    word: (number, names is jalali.MONTH_NAMES)
    for names, others in (
        (dates.MONTH_NAMES, OTHER_MONTH_NAMES),
        (jalali.MONTH_NAMES, OTHER_JALALI_NAMES),
    )
    for number, (name, other) in enumerate(zip(names, others, strict=True), 1)
    for word in keys(f"{name} {name[:3]} {other}")
}


def heading(text: str) -> str:
    """The key of a header, without a remark in brackets: "Rain (mm)" gives "rain"."""
    return key(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", text)) or key(text)


def role(text: str) -> str | None:
    return ROLE_OF.get(heading(text))


def stated_units(text: str) -> str | None:
    """The units in brackets at the end of a header."""
    found = UNITS.search(text)
    return found[1] if found and text.endswith((")", "]")) else None


def variables_named(text: str) -> set[str]:
    """The variables that a header may stand for: "tmax" one, "temperature" three, "Yazd" none."""
    words = [word for word in tokens(UNITS.sub("", text)) if word not in FILLERS]
    spellings = {heading(text), key(" ".join(words))}
    if spellings & TEMPERATURE:
        return {"tas", "tasmax", "tasmin"}
    for variable, names in WHICH_TEMPERATURE.items():
        if key(" ".join(word for word in words if word not in names)) in TEMPERATURE:
            return {variable}
    spellings.add(key(" ".join(word for word in words if word not in ("total", "sum", "amount"))))
    return {variable for variable, names in VARIABLES.items() if spellings & names}


def variables_mentioned(text: str) -> set[str]:
    """Those named by the whole header or by a word of it, as in "Yazd_tmax"."""
    words = [word for word in re.split(r"[\W_]+", text) if len(word) > 3]
    return variables_named(text) or set().union(*map(variables_named, words))


def is_total(text: str) -> bool:
    """Whether a cell labels a row of totals, means or extremes."""
    return not TOTALS.isdisjoint(tokens(text))


def is_nameless(text: str) -> bool:
    """Whether a sheet's name is like "Sheet1", "1380-81" or "Rain", and so no station's."""
    rest = re.sub(
        r"(?i)(sheet|tabelle|feuil|hoja|برگه) ?\d*|(?<!\d)(1[3489]|2[01])?\d\d(?!\d)",
        "",
        plain(text),
    )
    return bool(variables_named(rest)) or FILLERS.issuperset(tokens(rest))


def shortened(text: str, variable: str) -> tuple[str, ...]:
    """A label, and what may be a station's in it: "rain_Yazd_1990" also gives "yazd"."""
    spare = FILLERS | VARIABLES[variable] | (TEMPERATURE if variable != "pr" else set())
    parts = [part for part in re.split(r"[\W_]+", UNITS.sub("", text)) if key(part) not in spare]
    words = " ".join(word for word in tokens(" ".join(parts)) if word not in spare)
    undated = re.sub(r"\b(1[3489]|2[01])\d\d( \d\d)?\b", "", words).strip()
    return tuple(dict.fromkeys(filter(None, (text, UNITS.sub("", text), words, undated))))
