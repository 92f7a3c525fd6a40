import pytest

from tests.support.world import World


@pytest.fixture
def world(cast, mailbox):
    return World(cast, mailbox)
