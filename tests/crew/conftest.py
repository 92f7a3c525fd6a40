import pytest

from app.crew import bulk


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(bulk, "BATCH", 2)
    monkeypatch.setattr(bulk, "PAUSE_SECONDS", 0)
