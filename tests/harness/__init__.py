"""Runs decks through real ngspice hosts, for the tests and the benchmark."""
