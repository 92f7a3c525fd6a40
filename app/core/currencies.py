"""Money is stored in a currency's minor units, of which a euro has 100 and a yen has one."""

from decimal import Decimal

from babel.numbers import get_currency_precision


def in_major_units(cents: int, currency: str) -> Decimal:
    return Decimal(cents).scaleb(-get_currency_precision(currency))


def in_minor_units(amount: Decimal, currency: str) -> int | None:
    """None for an amount that the currency cannot express, such as half a cent."""
    cents = amount.scaleb(get_currency_precision(currency))
    return int(cents) if cents.is_finite() and cents == cents.to_integral_value() else None
