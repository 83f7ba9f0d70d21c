"""The hash under test, for the analysis and the search alike. Start at subject.py."""
