"""Keeping text readable on a colour that someone chose."""

MUSTER_COLOUR = "#4f46e5"


def ink_on(background: str) -> str:
    """Black or white, whichever has the higher WCAG contrast; one of them always passes AA."""
    return "#000" if _luminance(background) > 0.179 else "#fff"


def _luminance(colour: str) -> float:
    channels = (part / 255 for part in bytes.fromhex(colour.removeprefix("#")))
    red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
