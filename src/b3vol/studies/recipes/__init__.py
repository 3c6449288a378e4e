"""Which recipe is right? Every recipe against a known variance, and signature plots."""
