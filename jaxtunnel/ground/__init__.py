"""The ground: its strength, its water and its movement."""
