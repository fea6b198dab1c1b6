"""Integration, roots and searches of fixed shape. Nothing here knows of tunnels."""
