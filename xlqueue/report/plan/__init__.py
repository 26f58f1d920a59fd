"""Describe the report of `xlqueue plan`. The jobs that go on from a plan use its tables too."""
