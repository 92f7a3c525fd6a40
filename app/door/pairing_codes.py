"""The QR code with which a new device is paired."""

import json

import segno

from app.core.settings import absolute_url, settings
from app.door.models import Client, Device
from app.door.replies import NewDevice


def describe_new(device: Device, token: str) -> NewDevice:
    text = absolute_url(f"/scanner/#pair={token}")  # After the #, it stays out of every log.
    if device.client is Client.PRETIXSCAN:
        text = json.dumps({"handshake_version": 1, "url": settings().base_url, "token": token})
    image = segno.make_qr(text).svg_data_uri(omitsize=True, light="#fff")
    return NewDevice.of(device, pairing_token=token, pairing_text=text, pairing_qr=image)
