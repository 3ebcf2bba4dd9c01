"""One loop that feeds jobs to threads, Dask workers or boards, and the ledger that it keeps."""
