"""The currencies that an event can choose from."""

from babel.core import get_global
from babel.numbers import get_currency_name, get_territory_currencies

from app.core.clock import now
from app.core.i18n import current_language


def currency_names(chosen: str) -> dict[str, str]:
    """By code: those in use somewhere today, and the one that is chosen, since the API takes any three letters."""
    today = now().date()
    in_use = {code for land in get_global("territory_currencies") for code in get_territory_currencies(land, today)}
    return {code: get_currency_name(code, locale=current_language()) for code in sorted({*in_use, chosen})}
