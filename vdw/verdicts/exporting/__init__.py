"""`vdw export`: a ledger's claim as a folder that drat-trim checks without vdw."""
