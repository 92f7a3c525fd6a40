"""Money is stored in a currency's minor units, of which a euro has 100 and a yen has one."""

from decimal import Decimal

# By ISO 4217. Babel's table follows how people write an amount, and a new release of it must not change stored prices.
_WHOLE = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF"
_THOUSANDTHS = "BHD IQD JOD KWD LYD OMR TND"
_DECIMALS = dict.fromkeys(_WHOLE.split(), 0) | dict.fromkeys(_THOUSANDTHS.split(), 3)


def decimals_of(currency: str) -> int:
    return _DECIMALS.get(currency, 2)


def in_major_units(cents: int, currency: str) -> Decimal:
    return Decimal(cents).scaleb(-decimals_of(currency))


def in_minor_units(amount: Decimal, currency: str) -> int | None:
    """None for an amount that the currency cannot express, such as half a cent."""
    cents = amount.scaleb(decimals_of(currency))
    return int(cents) if cents.is_finite() and cents == cents.to_integral_value() else None
