"""Histories, slices, profiles, spectra and tubes."""
