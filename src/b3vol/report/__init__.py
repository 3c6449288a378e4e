"""What all studies share to show their results: tables, figures, claims, the ledger, the page."""
