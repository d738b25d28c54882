"""Tariff files, read into validated, dated rates that know their source."""
