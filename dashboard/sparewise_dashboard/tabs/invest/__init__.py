"""The Invest tab: how much money for each stage."""
