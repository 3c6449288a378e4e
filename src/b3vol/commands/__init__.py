"""The subcommands of `b3vol`, each with a `main(options)`."""
