"""The parts table, which every tab shares: its inputs and its editor."""
