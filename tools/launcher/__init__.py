"""Starts Pitland in QEMU or Bochs, for people (tools/pitland) and for the system tests."""
__version__ = "1.0.0"  # Pitland's only version number; tools/make/dist.mk reads this line
