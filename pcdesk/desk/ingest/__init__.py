"""Files and watched folders into the store."""
