"""The hardware solver: VHDL sources, toolchain, proofs, serial protocol and board driver."""
