"""What each column and each row of a table stands for."""
