"""The main window, and the menus, bars and docks that frame the list and the tabs."""
