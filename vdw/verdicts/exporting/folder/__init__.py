"""The files that go into every folder. Nothing here imports vdw."""
