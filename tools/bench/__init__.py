"""Measures Pitland beside Linux and a bare loop; docs/performance.md gives the method."""
