"""Fixtures for all tests."""

import logging

import pytest


@pytest.fixture
def caplog(caplog):
    """Capture the records of popqc's loggers, and of no others.

    A library may log at any time: asyncio reports a future that an earlier test's Dask client
    left behind whenever the garbage collector finds it.
    """
    with caplog.filtering(logging.Filter("popqc")):
        yield caplog
