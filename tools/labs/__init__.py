"""Hands out the labs of labs/, and grades them. labs/README.md is the manual."""
