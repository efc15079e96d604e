"""What ``pymoo-ext reproduce`` runs: each paper's experiments, beside its published figures.

``setups/NAME.json`` says what to run. ``published/NAME.csv`` holds the paper's tables, one cell a
row, and ``published/NAME.json`` their titles, our remarks and the paper's claims. Only the report
reads ``published/``. The modules are private; docs/reproduction.md describes the command.
"""
