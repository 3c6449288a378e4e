"""What the rules in `workflow/rules/` are built on. docs/workflow.md tells how the parts meet."""
