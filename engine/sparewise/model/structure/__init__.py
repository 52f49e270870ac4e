"""How stages combine where they are not in series: gates → independent blocks → decision diagrams."""
