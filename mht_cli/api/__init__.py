"""One function for each command: options in, a result out. The command line is a thin layer over these."""
