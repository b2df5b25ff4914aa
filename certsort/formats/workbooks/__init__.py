"""Workbooks in xlsx, xls and ods, as text that reads as the cells do on the screen. Start at sheets.py."""
