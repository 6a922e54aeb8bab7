"""Spreadsheets going out."""
