"""Starts Pitland in QEMU or Bochs, for people (tools/pitland) and for the system tests."""
