"""Our own studies, which join the papers. Each is a package like a paper's."""
