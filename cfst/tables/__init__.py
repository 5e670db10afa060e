"""Specimen tables and measured curves in; CSV, xlsx and LaTeX out.

Other packages use `specimens`, `curves`, `database`, `units` and `writing`. Reading goes in stages:
`sources` gives rows of cells, `columns` finds the headings and their units, `fields` decides what each
column holds, and `rows` turns the rows under them into a Batch. `cells` reads single cells for them all.
"""
