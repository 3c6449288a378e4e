"""Tables, figures and the ledger."""
