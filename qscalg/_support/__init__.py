"""What every layer needs, and none of it mathematics: checks of arguments, progress, files and printing."""
