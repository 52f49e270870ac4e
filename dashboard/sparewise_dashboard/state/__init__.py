"""Everything that one visitor has entered. Each input is declared here, once."""
