"""What headers, months and totals are called, in English, Persian and a few other languages."""

import re

from biasflow.inputs.readers.tables.spelling import key, keys, plain, tokens
from biasflow.inputs.readers.units import unit_of
from biasflow.series import dates, jalali

ROLES = {
    "date": keys(
        "date dates data datetime timestamp valid_time valid_date obs_date yyyymmdd datum fecha "
        "tarikh jalali jalali_date shamsi shamsi_date persian_date gregorian_date year_month "
        "mess_datum aaaammjj aaaamm yyyymm local_date tarih "
        "تاریخ التاریخ تاریخ_شمسی تاریخ_میلادی تاریخ_دیدبانی"
    ),
    "year": keys("year years yr yyyy yy y sal jahr annee ano anno yil local_year سال سنة السنة"),
    "water_year": keys("water_year wy hydrological_year سال_آبی سال_زراعی"),
    "month": keys(
        "month months mon mnth mn mo mm m mah monat mois mes mese local_month ماه شهر الشهر"
    ),
    "day": keys("day days dy dd d rooz ruz tag jour dia giorno local_day روز ایام یوم الیوم"),
    "day_of_year": keys("doy day_of_year yday jday julian_day"),
    "time": keys("time hour hr hh زمان ساعت"),
    "minute": keys("minute دقیقه"),
    "id": keys(
        "id code station_id station_code station_no station_number st_id stn_id stid staid "
        "site_id site_no gauge_id wmo wmo_id wmo_code کد شناسه کد_ایستگاه شناسه_ایستگاه "
        "stations_id location_id climate_id num_poste codigo codigo_estacion estacao_codigo "
        "شماره_ایستگاه رمز_المحطة"
    ),
    "station": keys(
        "station stations stn site gauge gage place location estacion estacao ایستگاه محطة المحطة"
    ),
    "name": keys(
        "name station_name st_name stn_name site_name gauge_name nombre_estacion "
        "nom_usuel cpt_name نام اسم نام_ایستگاه اسم_المحطة"
    ),
    "lon": keys(
        "lon long lng longitude st_lon station_lon longitud cpt_x طول طول_جغرافیایی خط_الطول"
    ),
    "lat": keys(
        "lat latitude st_lat station_lat latitud cpt_y daily_lat monthly_lat "
        "عرض عرض_جغرافیایی خط_العرض"
    ),
    "elevation": keys(
        "elevation elev alt altitude height station_elevation st_ele elevation_m ارتفاع الارتفاع "
        "altitud alti cpt_elev ارتفاع_ایستگاه ارتفاع_از_سطح_دریا"
    ),
    "member": keys("member ensemble ensemble_member realization ens عضو"),
    "element": keys(
        "variable element elem parameter datatype parametro descripcion_serie متغیر پارامتر"
    ),
    "units": keys("unit units unidad unidade einheit واحد"),
    "aside": keys(
        "no row index unnamed_0 flag flags quality qc note notes comment comments remarks souid "
        "source region region_id region_name province um ffm sshn rh humidity wind "
        "pressure evaporation discharge ردیف استان توضیحات ملاحظات رطوبت تبخیر دبی"
    ),
}
ROLE_OF = {word: role for role, words in ROLES.items() for word in words}
STATION_ROLES = ("id", "station", "name")

TEMPERATURE = keys("t temp temperature air_temperature temperatura temperatur دما دمای درجه_حرارت")
VARIABLES = {
    "pr": keys(
        "pr p pcp ppt prec precip prcp precipitation rain rainfall rr rrr rrr24 tp prectotcorr "
        "prectot imerg_prectot rsk precipitacion precipitacao precipitations lluvia chuva "
        "niederschlag pluie بارش باران بارندگی ارتفاع_بارش "
        "میزان_بارش مقدار_بارش مقدار_بارندگی مطر الأمطار"
    ),
    "tas": keys("tas tm tm_m tmean tavg tave tg t2m tmk tmed"),
    "tasmax": keys("tasmax tmax tmax_m tx txk tempmax maxtemp maxt maxtp tmpmax t2m_max"),
    "tasmin": keys("tasmin tmin tmin_m tn tnk tempmin mintemp mint mintp tmpmin t2m_min"),
    "hurs": keys("hurs rh rh2m rhum humidity relative_humidity um upm رطوبت رطوبت_نسبی"),
    "huss": keys("huss qv2m shum specific_humidity"),
    "sfcWind": keys("sfcwind wind wind_speed wspd ws10m ffm awnd wdsp باد سرعت_باد"),
    "rsds": keys(
        "rsds srad slr solar radiation solar_radiation global_radiation allsky_sfc_sw_dwn sshn "
        "sunshine sunshine_hours sunshine_duration sdk تابش ساعات_آفتابی ساعت_آفتابی"
    ),
}
# Words that say which temperature, as in "max temp".
WHICH_TEMPERATURE = {
    "tas": keys("mean average avg media moyenne میانگین متوسط"),
    "tasmax": keys("max maximum maxima maximale بیشینه حداکثر"),
    "tasmin": keys("min minimum minima minimale کمینه حداقل"),
}
ANY_VALUE = keys(
    "value values val obs observed observation observations amount valor valeur wert مقدار القیمة"
)
# Where a table has these beside precipitation, they leave out the snow.
ONLY_RAIN = keys("rain rainfall باران")
# Words that make a header another quantity, or a remark on one.
OTHER_MEANINGS = keys(
    "tobs snow snowfall snwd snowdepth sd wind awnd windspeed gust humidity rh dew dewpoint dewp "
    "td soil grass ground sea water apparent wet bulb range anomaly pressure slp vapour vapor "
    "evap evaporation evapotranspiration et eto pet radiation rad srad sun sunshine cloud flow "
    "discharge runoff streamflow level stage depth duration hours days period probability count "
    "flag mflag qflag sflag status quality qc attributes برف باد رطوبت تبخیر دبی فشار"
)
BESIDE_VARIABLES = re.compile(r"\b(total|sum|amount|air|2 m|24 h)\b")
TOTALS = keys(
    "total totals subtotal sum mean average avg max maximum min minimum annual yearly count std "
    "summe gesamt جمع مجموع المجموع میانگین متوسط حداکثر حداقل بیشینه کمینه سالانه سالیانه تعداد"
)
# Words that stand beside a station's name in the name of a file, sheet or column.
FILLERS = keys(
    "daily monthly data station stn st gauge synoptic obs observed of at for in the "
    "staid water year mm c degc x آمار روزانه ماهانه ایستگاه سینوپتیک سال آبی جدول میلیمتر"
)
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
UNITS = re.compile(
    r"(?:\s*[(\[]\s*|[ _])(mm(?:/day|/d|/month)?|cm|inch(?:es)?|in|(?:°|deg ?)?[cf]|k)\s*[)\]]?$",
    re.IGNORECASE,
)

OTHER_MONTH_NAMES = (
    "ژانویه ینایر ene enero janeiro janv janvier januar",
    "فوریه فبرایر febrero fev fevereiro fevr fevrier februar",
    "مارس marzo marco mars marz mrz",
    "آوریل أبریل abr abril avr avril",
    "مه می مایو mayo mai maio",
    "ژوئن یونیو junio junho juin juni",
    "ژوئیه جولای یولیو julio julho juil juillet juli",
    "اوت آگوست أغسطس ago agosto aout",
    "sept سپتامبر سبتمبر septiembre set setembro septembre",
    "اکتبر أکتوبر octubre out outubro octobre okt oktober",
    "نوامبر نوفمبر noviembre novembro novembre",
    "دسامبر دیسمبر dic diciembre dez dezembro decembre dezember",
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
    english = re.sub(r"^[^ -~]+/(?=[A-Za-z]+$)", "", text)  # as in "年/Year"
    return key(BRACKETED.sub("", english)) or key(text)


def role(text: str) -> str | None:
    return ROLE_OF.get(heading(text))


def stated_units(text: str) -> str | None:
    """The units in a header's brackets, or after the name of a variable, as in "tmax_degF"."""
    found = [each.removeprefix("in ") for each in BRACKETED.findall(text)]
    for gap in list(re.finditer(r"[ _,]+(in )?", text))[:8]:
        if variables_named(text[: gap.start()]) and key(text[gap.end() :]) != "m":
            found.append(text[gap.end() :])
    metres = bool(variables_named(text))  # else they are a station's height
    return next((each for each in found if unit_of(each) and (metres or each != "m")), None)


def variables_named(text: str) -> set[str]:
    """The variables that a header may stand for: "tmax" one, "temperature" three, "Yazd" none."""
    bare = UNITS.sub("", BRACKETED.sub(lambda part: "" if unit_of(part[1]) else part[0], text))
    words = [word for word in tokens(bare) if word not in FILLERS]
    fewest = BESIDE_VARIABLES.sub("", " ".join(words)).split()
    for variable, names in WHICH_TEMPERATURE.items():
        rest = [word for word in fewest if word not in names]
        if rest != fewest and key(" ".join(rest)) in TEMPERATURE:
            return {variable}
    spellings = {heading(text), key(" ".join(words))}
    if named := {variable for variable, names in VARIABLES.items() if spellings & names}:
        return named
    spellings.add(key(" ".join(fewest)))
    if spellings & TEMPERATURE:
        return set(WHICH_TEMPERATURE)
    return {variable for variable, names in VARIABLES.items() if spellings & names}


def variables_mentioned(text: str) -> set[str]:
    """Those named by the whole header or by a word of it, as in "Yazd_tmax"."""
    words = [word for word in re.split(r"[\W_]+", text) if len(word) > 3]
    found = variables_named(text) or set().union(*map(variables_named, words))
    which = {name for name, signs in WHICH_TEMPERATURE.items() if signs & set(tokens(text))}
    if len(which - {"tas"}) == 1:  # a mean maximum is a maximum
        which -= {"tas"}
    return (
        found - set(WHICH_TEMPERATURE) | which if which and found >= {*WHICH_TEMPERATURE} else found
    )


def closest(names: list[str], variable: str) -> list[str]:
    """The names that best stand for a variable.

    Precipitation goes before rain. Plain "temperature" is no extreme where another one is named.
    """
    named = {name: variables_named(name) for name in names}
    exact = [name for name, each in named.items() if each == {variable}]
    extremes = any(
        each in ({"tasmax"}, {"tasmin"})
        or re.search(r"^(max|min(?!ut))|(max|min)$|^(high|low)$", heading(name))
        for name, each in named.items()
    )
    if exact or (extremes and variable != "tas"):
        return [name for name in exact if ONLY_RAIN.isdisjoint(tokens(name))] or exact
    return [name for name, each in named.items() if variable in each]


def has_other_meaning(text: str) -> bool:
    return not OTHER_MEANINGS.isdisjoint(tokens(text))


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
    spare = FILLERS | VARIABLES.get(variable, set()) | (TEMPERATURE if "tas" in variable else set())
    parts = [part for part in re.split(r"[\W_]+", UNITS.sub("", text)) if key(part) not in spare]
    words = " ".join(word for word in tokens(" ".join(parts)) if word not in spare)
    undated = re.sub(r"\b(1[3489]|2[01])\d\d( \d\d)?\b", "", words).strip()
    return tuple(dict.fromkeys(filter(None, (text, UNITS.sub("", text), words, undated))))
