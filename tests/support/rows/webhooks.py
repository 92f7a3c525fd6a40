"""The name of these webhooks leads nowhere, so each delivery has an attempt that failed."""

from tests.support.webhooks import HOST, Hook


def grow(world, name):
    hook = Hook(world.form, f"https://{HOST}/", name=name, secret=name, includes_private=True)
    world.hook = getattr(world, "hook", hook)
    return {"webhook": hook.created, "delivery": world.hook.test()}
