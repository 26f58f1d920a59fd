"""Read one table of any layout as blocks, each a plain list of intervals whose cells are not yet parsed.

Start reading at `reader`, which returns a `Candidate`, as `candidate` defines it.

    meanings       reads the headers whose meaning depends on the table or the job
    body           tells the rows of intervals from totals, notes and headings, with the help of `strays`
    blocks         cuts out the cells of each block
    description    records each column's role and its evidence, and says what was read
"""
