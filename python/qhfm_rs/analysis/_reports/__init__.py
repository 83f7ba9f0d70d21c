"""What a run found, and its forms.

report.py, sweep.py and sensitivity.py choose the tables and charts. text.py, html.py, csv.py,
latex.py, markdown.py and plots.py lay them out: those know the kinds of cell, and no test.
"""
