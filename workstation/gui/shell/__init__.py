"""The application and its main window: screens, menus, and the tables of actions and views."""
