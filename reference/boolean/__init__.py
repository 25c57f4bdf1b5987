"""Boolean filters, after two papers.

    Lee and Fan, "Document image preprocessing based on optimal Boolean filters"
    Fan and Lee, "Design of Optimal Boolean Filter and Its Applications to Image Processing"

Read `function`, `filtering` and `design` first; then `hasse`, `stack`, `expression` and `edges`.
`blend`, `chain` and `starvation` go beyond the papers.
"""
