"""The weights that give one question's estimates."""
