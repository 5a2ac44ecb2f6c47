"""The icon and the glossary, which ship in the wheel and in the bundle."""
