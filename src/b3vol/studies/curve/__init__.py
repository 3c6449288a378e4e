"""Does the conclusion depend on the recipe? The measures and the contest under each one."""
