"""What is done with a ledger of any kind: `status`, `merge`, `certify` and `export`; and `table`."""
