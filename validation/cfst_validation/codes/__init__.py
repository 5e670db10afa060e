"""Design formulas by name. A new one is a file that defines a `Method`, and a line in METHODS."""

from collections.abc import Iterable
from typing import Any

from cfst_common.errors import InputError, unknown_name
from cfst_validation.codes import (
    aci,
    aij,
    aisc,
    as5100,
    aslani,
    cecs28,
    dbj13_51,
    dundu,
    ec4,
    gb50936,
    gjb4142,
    han,
    liang,
    sakino,
    sans,
)
from cfst_validation.codes.method import Factors, Method

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        ec4.EC4,
        aisc.AISC_05,
        aisc.AISC_10,
        aisc.AISC_16,
        aisc.AISC_22,
        aij.AIJ,
        as5100.AS5100,
        aci.ACI,
        sans.SANS,
        gjb4142.GJB4142,
        dbj13_51.DBJ13_51,
        cecs28.CECS28,
        gb50936.UNIFIED,
        gb50936.CHAPTER_6,
        aslani.ASLANI,
        dundu.DUNDU,
        liang.LIANG,
        sakino.SAKINO,
        han.HAN,
    )
}


def get_method(name: str) -> Method:
    if callable(name):
        raise InputError(f"a method is a name, not a function. Choose from: {', '.join(METHODS)}")
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]


def method_names(given: Any) -> list[str]:
    """From one name, several, or None."""
    if given is None:
        return []
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [get_method(name).name for name in (given if several else [given])]


def own_factors(name: str) -> Factors:
    """The capacity factors that come with a method."""
    factors = get_method(name).factors
    if factors is None:
        having = ", ".join(method.name for method in METHODS.values() if method.factors)
        raise InputError(f"{name} has no capacity factors of its own ({having} do): give phi and phi_c")
    return factors
