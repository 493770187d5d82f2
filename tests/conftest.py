"""Fixtures for every pytest folder. A test that takes `host` runs once on each of the four."""

from pathlib import Path

import pytest

from harness import hosts, paths


@pytest.fixture(params=hosts.HOSTS, ids=str)
def host(request: pytest.FixtureRequest) -> hosts.Host:
    return _host_of(request)


@pytest.fixture(params=hosts.PROGRAMS, ids=str)
def program(request: pytest.FixtureRequest) -> hosts.Host:
    return _host_of(request)


@pytest.fixture(params=hosts.LIBRARIES, ids=str)
def library(request: pytest.FixtureRequest) -> hosts.Host:
    return _host_of(request)


@pytest.fixture(scope="session")
def build() -> Path:
    return paths.require(paths.BUILD)


@pytest.fixture(scope="session")
def plugin() -> Path:
    return paths.require(paths.PLUGIN)


@pytest.fixture(scope="session")
def examples() -> Path:
    """The example decks of the ngspice 46 package."""
    return paths.require(paths.EXAMPLES_46)


def _host_of(request: pytest.FixtureRequest) -> hosts.Host:
    chosen: hosts.Host = request.param
    return chosen
