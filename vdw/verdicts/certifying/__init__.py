"""`certify`: replays the claim of a ledger through the checker of `vdw.check`."""
