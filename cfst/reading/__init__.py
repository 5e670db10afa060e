"""Reading specimen tables and measured curves.

Other packages use `specimens`, `curves`, `arguments`, `database` and `units`. Reading goes in stages:
`sources` gives rows of cells, `columns` finds the headings and their units, `fields` decides what each
column holds, and `rows` turns the rows under them into a Batch. `cells` reads single cells for them all.
"""
