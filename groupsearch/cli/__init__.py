"""The groupsearch command."""
