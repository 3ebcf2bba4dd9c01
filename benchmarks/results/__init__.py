"""What vdw has found: computing it, keeping it in results/ and data/, and listing it in docs/results.md."""
