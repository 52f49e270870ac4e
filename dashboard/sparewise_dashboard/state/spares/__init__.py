"""What the user enters on the Spares tab, and how a file gets there."""
